"""The paper's Procedure 4: imputing the factor where it is missing, to show that doing so gains nothing."""

import numpy as np

from trialbridge.estimation.estimators import point_estimate
from trialbridge.estimation.regressors import Heartbeat
from trialbridge.estimation.row_fit import RowFit
from trialbridge.results import Imputation
from trialbridge.sensitivity.from_rows.recorded import Recorded


def with_factor_imputed(fit: RowFit, recorded: Recorded, heartbeat: Heartbeat) -> Imputation | None:
    """On the full data (their first completion, where other values are imputed)."""
    design, side = fit.bootstrap.design, recorded.side
    imputed = without = fit.on_first_completion("g_formula", heartbeat)
    # Imputed in the trial, the factor repeats the other columns, so a linear fit can only set it aside.
    if side == "trial" or fit.settings.learner != "linear":
        slopes = recorded.slopes_on(design, heartbeat)
        columns = {"trial": design.trial.matrix @ slopes, "target": design.target.matrix @ slopes}
        columns[side] = np.where(recorded.known, recorded.values, columns[side])
        imputed = point_estimate(design.extended(**columns, heartbeat=heartbeat), fit.settings, "g_formula", heartbeat)
    if np.isnan([imputed, without]).any():
        return None
    return Imputation("target" if side == "trial" else "trial", imputed, without)
