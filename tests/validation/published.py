"""Values that others have published for real or public data, beside TrialBridge's."""

import pandas as pd

from trialbridge import analyse, load_study
from trialbridge.diagnostics.covariance import box_m
from trialbridge.study import Covariate

HEPLOTS = (
    ("iris", "Species", (), 140.943, 20),
    ("skulls", "epoch", (), 45.66723, 40),
    ("diabetes", "group", ("relwt",), 382.8363, 20),
)


def case(reference, name, **estimation):
    study = load_study(reference / "cases" / f"{name}.toml")
    return study.but(estimation=study.estimation.but(**estimation))


def heplots_test(reference, name, group, left_out):
    frame = pd.read_csv(reference / "data" / "boxm" / f"{name}.csv").drop(columns=list(left_out))
    groups = [rows.drop(columns=group) for _level, rows in frame.groupby(group)]
    return box_m([rows.cov().to_numpy() for rows in groups], [len(rows) for rows in groups])


def star_box_p(reference, *names):
    covariates = [Covariate(name=name, kind="number") for name in ("age", "g1freelunch", "gkfreelunch", *names)]
    return analyse(case(reference, "star-complete", resamples=10).but(covariates=covariates)).covariance.p_value


def _with_interval(estimate):
    return f"{estimate.value:.2f} [{estimate.low:.2f}, {estimate.high:.2f}]"


def published_rows(reference):
    complete, partial, nsw, zepid = (
        analyse(case(reference, name)) for name in ("star-complete", "star-partial", "nsw-psid", "zepid")
    )
    by_class = complete.study.but(trial=complete.study.trial.but(cluster="g1tchid"))
    curve = partial.sensitivity[1]
    rows = [
        ["STAR: G-formula", "13.05 [5.07, 22.11]", _with_interval(complete.main.estimate)],
        ["STAR: the same, resampling classes", "", _with_interval(analyse(by_class).main.estimate)],
        ["STAR: G-formula without `g1surban`", "5.87 [-1.47, 12.82]", _with_interval(partial.main.estimate)],
        [
            "STAR: Procedure 3, μ from 2.1 to 2.7",
            "9.5 to 16.7",
            f"{curve.lowest.effect.value:.2f} to {curve.highest.effect.value:.2f}",
        ],
        ["STAR: Box's M p", "0.022", f"{star_box_p(reference, 'g1surban'):.3f}"],
        ["STAR: Box's M p without `g1surban`", "0.034", f"{star_box_p(reference):.3f}"],
        ["NSW: trial effect", "1794.34", f"{nsw.estimates.trial.estimate.value:.2f}"],
        ["zEpid: IPSW risk difference", "0.034896", f"{zepid.main.estimate.value:.6f}"],
        ["zEpid: IPSW risk ratio", "1.097139", f"{zepid.main.ratio.value:.6f}"],
    ]
    for name, group, left_out, chi2, df in HEPLOTS:
        ours = heplots_test(reference, name, group, left_out)
        rows.append([f"heplots: Box's M χ², df for `{name}`", f"{chi2}, {df}", f"{ours[0]:.7g}, {ours[1]}"])
    return rows
