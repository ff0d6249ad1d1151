"""A map on which the effect is not linear in the shift, so that its lines are traced rather than solved for."""

from collections.abc import Mapping

import numpy as np
from contourpy import contour_generator

from trialbridge.arrays import Floats
from trialbridge.results import Goal, Grid, Trace
from trialbridge.sensitivity.surfaces import Surface
from trialbridge.study import Span

_FINE, _COARSE = 101, 13


class CurvedMap(Surface):
    def grid(self, x: Floats, y: Floats | None = None, *, intervals: bool = True) -> Grid:
        if y is None:
            raise ValueError("a map needs both axes")
        effect = self.values(*(each.ravel() for each in np.meshgrid(x, y))).reshape(len(y), len(x))
        low = high = effect * np.nan
        if intervals:
            low, high = np.array([self.along(x, np.full_like(x, each))[1:] for each in y]).swapaxes(0, 1)
        return Grid(x, y, self.estimate - effect, effect, low, high)

    def traces(self, goals: Mapping[Goal, float], x: Span, y: Span | None = None) -> tuple[Trace, ...]:
        """An interval takes a sort, but its distance from the effect changes slowly, so that is interpolated."""
        if y is None:
            raise ValueError("a map needs both axes")
        fine, coarse = (
            self.grid(np.linspace(*x, count), np.linspace(*y, count), intervals=count == _COARSE)
            for count in (_FINE, _COARSE)
        )
        fields = {
            "effect": fine.effect,
            "bias": fine.bias,
            "low": fine.effect - _refined(coarse.effect - coarse.low),
            "high": fine.effect + _refined(coarse.high - coarse.effect),
        }
        traces = []
        for goal, quantity, value in self.equations(goals):
            (line,) = contour_generator(fine.x, fine.y, fields[quantity], line_type="ChunkCombinedNan").lines(value)[0]
            if line is not None:
                traces.append(Trace(goal, quantity, value, *np.asarray(line).T))
        return tuple(traces)


def _refined(distances: Floats) -> Floats:
    """In logarithms, since a rare event's interval grows in proportion to its risk."""
    places = np.linspace(0, _COARSE - 1, _FINE)
    weights = np.maximum(1 - np.abs(places[:, None] - np.arange(_COARSE)), 0)
    refined: Floats = np.exp(weights @ np.log(np.maximum(distances, 1e-12)) @ weights.T)
    return refined
