"""One scenario of each kind, for `tests.simulation.with_factor`."""

_MAP = {"strength": (-6, 6), "shift": (-3, 3), "guess": {"strength": 3, "shift": 0.6}}
_PROXY = {"pattern": "proxy", "covariate": "U", "proxy": "P", "reliability": (0.5, 1)}

SCENARIOS = {
    "unobserved": {"pattern": "unobserved", "covariate": "frailty", "sd": 1, **_MAP},
    "target_only": {"pattern": "target_only", "covariate": "U", "predictors": ["x1"], **_MAP},
    "trial_only": {"pattern": "trial_only", "covariate": "U", "target_mean": (-3, 3), "guess": {"target_mean": 0.6}},
    "proxy": {**_PROXY, "guess": {"reliability": 0.8}},
    "proxy in the trial": {
        **_PROXY,
        "recorded_in": "trial",
        "shift": (-6, 3),
        "guess": {"reliability": 0.7, "shift": -4},
    },
}


def covariates_for(name):
    return ("x1", "x2", "P") if name.startswith("proxy") else ("x1", "x2")
