"""Kernel densities of the selection score, and how much they overlap."""

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.results import Densities

_MOST_GRID_POINTS = 1 << 16
_POINTS_PER_BANDWIDTH = 12
_DRAWN_POINTS = 160
_ROUNDING = 1e-6


def weighted_quantiles(values: Floats, weight: Floats, size: float, shares: list[float]) -> Floats:
    """The usual quantiles of `size` patients, spread over the rows by weight: exact for frequencies."""
    if not np.ptp(weight) and size == len(values):
        return np.quantile(values, shares)
    order = np.argsort(values)
    patients_up_to = weight[order].cumsum() * (size / weight.sum())
    places = np.multiply(shares, size - 1)
    below, above = (
        values[order[np.searchsorted(patients_up_to, np.floor(places) + more + 0.5).clip(max=len(values) - 1)]]
        for more in (0, 1)
    )
    quantiles: Floats = below + (above - below) * (places % 1)
    return quantiles


def silverman_bandwidth(values: Floats, weight: Floats, size: float) -> float:
    """0.9 min(SD, IQR / 1.34) n^(−1/5)."""
    sd = float(np.sqrt(np.average((values - np.average(values, weights=weight)) ** 2, weights=weight)))
    lower, upper = weighted_quantiles(values, weight, size, [0.25, 0.75])
    spread = min(sd, (upper - lower) / 1.34) if upper - lower > _ROUNDING else sd
    return float(0.9 * spread * size**-0.2)


class ScoreDensities:
    """Both sources' densities on one grid. A patient with an infinite score counts, but lies nowhere on it."""

    def __init__(self, scores: tuple[Floats, Floats], weights: tuple[Floats, Floats], sizes: tuple[float, float]):
        finite = [np.isfinite(score) for score in scores]
        self._scores = [score[rows] for score, rows in zip(scores, finite, strict=True)]
        self._shares = [weight[rows] / weight.sum() for weight, rows in zip(weights, finite, strict=True)]
        self._exist = all(len(score) for score in self._scores)
        if not self._exist:
            return
        widths = [silverman_bandwidth(*each) for each in zip(self._scores, self._shares, sizes, strict=True)]
        if min(widths) < _ROUNDING or _is_lumpy(self._scores[0]):
            # Spikes at the same places would seem not to overlap if each source blurred them differently.
            widths = [max(min(widths), 0.01)] * 2
        self._grid = _grid(self._scores, widths)
        self._densities = [
            _smoothed(score, share, self._grid, width)
            for score, share, width in zip(self._scores, self._shares, widths, strict=True)
        ]
        self._margin = max(widths)
        self._scores = [np.sort(score) for score in self._scores]

    def overlap(self) -> float:
        """The generalizability index, ∫√(f_trial · f_target) (Tipton 2014)."""
        if not self._exist:
            return 0.0
        step = self._grid[1] - self._grid[0]
        return min(1.0, float(np.sqrt(self._densities[0] * self._densities[1]).sum() * step))

    def for_display(self, hidden: int) -> Densities | None:
        """Each curve stops short of its source's `hidden` most extreme patients at either end."""
        if not self._exist or min(len(score) for score in self._scores) <= 2 * hidden + 2:
            return None
        spans = []
        for score in self._scores:
            cut = max(hidden, len(score) // 500)
            spans.append((score[cut] - self._margin, score[-cut - 1] + self._margin))
        grid = np.linspace(min(span[0] for span in spans), max(span[1] for span in spans), _DRAWN_POINTS)
        trial, target = (
            np.where((grid >= low) & (grid <= high), self._cell_means(density, grid), 0.0)
            for density, (low, high) in zip(self._densities, spans, strict=True)
        )
        return Densities(tuple(grid.tolist()), tuple(trial.tolist()), tuple(target.tolist()))

    def _cell_means(self, density: Floats, grid: Floats) -> Floats:
        """Averages rather than samples, so that a narrow spike is not stepped over."""
        half, step = (grid[1] - grid[0]) / 2, self._grid[1] - self._grid[0]
        mass = np.interp(np.append(grid - half, grid[-1] + half), self._grid + step / 2, density.cumsum() * step)
        means: Floats = np.diff(mass) / (2 * half)
        return means


def _is_lumpy(score: Floats) -> bool:
    return len(np.unique(np.round(score / _ROUNDING))) < len(score) / 5


def _grid(scores: list[Floats], widths: list[float]) -> Floats:
    low = min(score.min() for score in scores) - 5 * max(widths)
    high = max(score.max() for score in scores) + 5 * max(widths)
    points = np.clip((high - low) / min(widths) * _POINTS_PER_BANDWIDTH, 512, _MOST_GRID_POINTS)
    return np.linspace(low, high, int(points))


def _smoothed(score: Floats, share: Floats, grid: Floats, bandwidth: float) -> Floats:
    """Linear binning, then convolution with a Gaussian."""
    step = grid[1] - grid[0]
    position = (score - grid[0]) / step
    below = np.minimum(position.astype(int), len(grid) - 2)
    part = position - below
    binned = np.bincount(below, share * (1 - part), len(grid)) + np.bincount(below + 1, share * part, len(grid))
    reach = min(int(5 * bandwidth / step), (len(grid) - 1) // 2)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) * step / bandwidth) ** 2)
    density: Floats = np.convolve(binned, kernel / kernel.sum(), mode="same") / step
    return density
