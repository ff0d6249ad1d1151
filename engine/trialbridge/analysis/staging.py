"""Working out what follows the effect one stage at a time, so that each can be shown as soon as it is ready."""

from collections.abc import Callable, Hashable
from typing import TypeVar, get_args

from trialbridge.analysis.memo import Memo, NotFitted
from trialbridge.progress import Progress, part, silent
from trialbridge.results import Stage

Answer = TypeVar("Answer")
Assembled = TypeVar("Assembled")


class Staging:
    """One pass over the stages. It works on at most one; of the others it takes what is known, and notes the rest."""

    def __init__(
        self,
        working_on: Stage | None = None,
        progress: Progress = silent,
        piece_done: Callable[[], None] = lambda: None,
    ) -> None:
        self._working_on, self._progress, self._piece_done = working_on, progress, piece_done
        self.awaited: set[Stage] = set()

    def get(
        self,
        stage: Stage,
        memo: Memo[Answer],
        key: Hashable,
        compute: Callable[[Progress], Answer],
        share: tuple[float, float] = (0, 1),
    ) -> Answer | None:
        """`None` if it is still awaited. `share` is its part of the stage's progress."""
        try:
            return memo.get(key, compute, None)
        except NotFitted:
            if stage != self._working_on:
                self.awaited.add(stage)
                return None
        try:
            return memo.get(key, compute, part(self._progress, *share))
        finally:
            self._piece_done()


def in_stages(
    assemble: Callable[[Staging], Assembled], progress: Progress | None, piece_done: Callable[[], None]
) -> Assembled:
    """With no `progress`, only what is known already. Otherwise a pass for each stage that has work, in order."""
    staging, stages = Staging(), get_args(Stage)
    assembled = assemble(staging)
    for stage, share in zip(stages, shares(0, 1, len(stages)), strict=True):
        if progress and stage in staging.awaited:
            staging = Staging(stage, part(progress, *share), piece_done)
            assembled = assemble(staging)
    return assembled


def shares(start: float, end: float, count: int) -> list[tuple[float, float]]:
    """Equal parts of a stretch of progress."""
    return [(start + (end - start) * at / count, start + (end - start) * (at + 1) / count) for at in range(count)]
