"""The bias formulas. Bias is the estimate less the truth; a shift is the target's mean less the trial's."""

import numpy as np

from trialbridge.arrays import Floats


def omission_bias(strength: Floats | float, shift: Floats | float, explained_shift: Floats | float) -> Floats:
    """Theorem 1: B = −δ (Δ − c), where c is the part of the shift that the shared covariates explain."""
    return -np.multiply(strength, np.subtract(shift, explained_shift), dtype=float)


def noise_share(reliability: Floats | float, r2: Floats) -> Floats:
    """1 − r = (1 − λ)/(1 − R²): the share of noise in what the proxy adds to the other covariates."""
    return np.minimum((1 - reliability) / (1 - r2), 1.0)


def proxy_bias(strength: Floats, unexplained_shift: Floats, noise: Floats) -> Floats:
    """B = −δ_P Δ* (1 − r)/r, from the proxy's own strength and shift. Infinite if it is all noise."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return omission_bias(strength, unexplained_shift, 0.0) * noise / (1 - noise)
