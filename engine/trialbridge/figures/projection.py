"""Between a scenario's parameters and its figure's axes."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.narrative.parameters import ParameterWords
from trialbridge.results import Analysis, Point, ScenarioResult
from trialbridge.study import Span

Shading = Literal["zones", "effect", "bias", "r2"]
"""The finding; the adjusted effect; the bias; or the adjusted effect with the paper's R² in place of the strength."""


@dataclass(frozen=True)
class Projection:
    result: ScenarioResult
    words: ParameterWords
    r2_sign: float = 0.0
    """In the R² view, which loses the strength's sign, the sign that it is taken to have."""

    @classmethod
    def of(cls, results: Analysis, result: ScenarioResult, shading: Shading) -> "Projection":
        words = ParameterWords.of(results, result.index)
        if shading != "r2" or result.basis.r2_per_squared_strength is None:
            return cls(result, words)
        leaning = (result.guess.at["strength"] if result.guess else 0.0) or sum(result.ranges["strength"])
        return cls(result, words, -1.0 if leaning < 0 else 1.0)

    def across(self, values: Floats | Span | float) -> Floats:
        return np.multiply(values, self.words.multiplier(self.result.parameters[0]), dtype=float)

    def up(self, values: Floats | Span | float) -> Floats:
        heights: Floats = np.asarray(values, dtype=float)
        if not self.r2_sign:
            return heights * self.words.multiplier(self.result.parameters[1])
        r2: Floats = np.maximum(self.r2_sign * heights, 0) ** 2 * (self.result.basis.r2_per_squared_strength or 0.0)
        return r2

    def from_up(self, heights: Floats) -> Floats:
        if not self.r2_sign:
            return heights / self.words.multiplier(self.result.parameters[1])
        return self.r2_sign * np.sqrt(np.maximum(heights, 0) / (self.result.basis.r2_per_squared_strength or 1.0))

    def point(self, x: float, y: float) -> Point:
        """The parameters at a place in the figure."""
        parameters = self.result.parameters
        point = {parameters[0]: x / self.words.multiplier(parameters[0])}
        if len(parameters) > 1:
            point[parameters[1]] = float(self.from_up(np.array(y)))
        return point
