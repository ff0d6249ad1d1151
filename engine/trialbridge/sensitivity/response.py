"""A fitted scenario as arithmetic: the adjusted effect at any point, in any draw."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.bootstrap import Draws
from trialbridge.sensitivity.formula import Kept, Move
from trialbridge.sensitivity.scales import Scale
from trialbridge.study import Parameter

FULL_DATA = slice(1)


@dataclass(frozen=True, eq=False)
class Response:
    """A list of points is given as one array for each parameter."""

    parameters: tuple[Parameter, ...]
    move: Callable[[Mapping[Parameter, Floats], Kept], Move]
    scale: Scale
    arms: Draws
    sizes: Floats
    level: float

    def effects(self, coordinates: Sequence[Floats], kept: Kept) -> Floats:
        """(points, draws)."""
        arms = self.arms[kept]
        with np.errstate(invalid="ignore"):
            effects: Floats = np.diff(arms)[:, 0] + self.scale.change(
                [self.move_at(coordinates, kept)], arms, self.sizes
            )
        return effects

    def move_at(self, coordinates: Sequence[Floats], kept: Kept) -> Move:
        return self.move({name: each[:, None] for name, each in zip(self.parameters, coordinates, strict=True)}, kept)

    def can_occur(self, coordinates: Sequence[Floats]) -> bool:
        return self.scale.can_occur(self.move_at(coordinates, FULL_DATA), self.arms[FULL_DATA], self.sizes)
