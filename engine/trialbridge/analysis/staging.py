"""Working out what follows the effect one stage at a time, so that each can be shown as soon as it is ready."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from trialbridge.analysis.memo import Memo, NotFitted
from trialbridge.progress import Progress, part
from trialbridge.results import Stage

Answer = TypeVar("Answer")


class Staging:
    """One pass over the stages. With no `progress` it only looks up what is known, and notes what is not."""

    def __init__(self, progress: Progress | None, piece_done: Callable[[], None]) -> None:
        self._progress, self._piece_done = progress, piece_done
        self.awaited: set[Stage] = set()

    def get(
        self,
        stage: Stage,
        share: tuple[float, float],
        memo: Memo[Answer],
        key: Hashable,
        compute: Callable[[Progress], Answer],
    ) -> Answer | None:
        """`None` if it is still awaited. `share` is its part of the progress."""
        try:
            return memo.get(key, compute, self._progress and part(self._progress, *share))
        except NotFitted:
            self.awaited.add(stage)
            return None
        finally:
            self._piece_done()


def shares(start: float, end: float, count: int) -> list[tuple[float, float]]:
    """Equal parts of a stretch of progress."""
    return [(start + (end - start) * at / count, start + (end - start) * (at + 1) / count) for at in range(count)]
