"""Writes the tables of the examples of a time to an event, an ordered outcome, and patients lost to follow-up."""

import numpy as np
import pandas as pd
from scipy.special import expit

from trialbridge_resources import resource_path


def cancer() -> dict[str, pd.DataFrame]:
    """Chemotherapy helps the old less, and they leave follow-up sooner. The registry's patients had surgery alone."""
    random = np.random.default_rng(1990)

    def patients(count: int, age: float, is_trial: bool) -> pd.DataFrame:
        ages = np.clip(random.normal(age, 10, count), 30, 88).round()
        nodes = 1 + random.poisson(random.gamma(2, 1.3, count)).clip(max=14)
        is_poor, treated = random.random(count) < 0.2, random.integers(2, size=count) * is_trial
        relapse = 0.008 * np.exp(0.11 * nodes + 0.4 * is_poor + treated * (-0.6 + 0.02 * (ages - 60)))
        rates = np.array([0.002 * np.exp(0.03 * (ages - 60)), relapse, 0.0013 * np.exp(0.07 * (ages - 60))])
        times = random.exponential(1 / rates)
        times[0] = np.minimum(times[0], random.uniform(42, 96, count))
        columns = {"age": ages.astype(int), "nodes": nodes, "grade": np.where(is_poor, "poor", "well or moderate")}
        arm = {"arm": np.where(treated, "chemotherapy", "surgery alone")} if is_trial else {}
        status = np.array(["alive", "relapse", "died"])[times.argmin(axis=0)]
        return pd.DataFrame({**columns, **arm, "follow_up_months": times.min(axis=0).round(1), "status": status})

    return {"synthetic_cancer_trial": patients(2000, 60, True), "synthetic_cancer_registry": patients(1500, 65, False)}


def stroke() -> dict[str, pd.DataFrame]:
    """The treatment does most after a severe stroke, and the unit's are milder. Time since onset is not written."""
    random = np.random.default_rng(2015)

    def patients(count: int, age: float, severity: float) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "age": np.clip(random.normal(age, 11, count), 25, 95).astype(int),
                "stroke_severity": np.clip(random.normal(severity, 5, count), 2, 32).round().astype(int),
                "diabetes": np.where(random.random(count) < 0.2, "yes", "no"),
            }
        )

    trial = patients(1600, 67, 16)
    treated, hours, severity = random.integers(2, size=1600), random.gamma(9, 0.45, 1600), trial.stroke_severity - 16
    effect = 0.8 + 0.05 * severity - 0.15 * (hours - 4)
    harm = 0.04 * (trial.age - 67) + 0.11 * severity + 0.4 * (trial.diabetes == "yes") - treated * effect
    rankin = np.searchsorted([-3.0, -1.9, -1.0, -0.2, 0.9, 1.6], harm + random.logistic(size=1600))
    return {
        "synthetic_stroke_trial": trial.assign(arm=np.where(treated, "clot removal", "usual care"), mRS=rankin),
        "synthetic_stroke_unit": patients(900, 71, 13.5),
    }


def smoking() -> dict[str, pd.DataFrame]:
    """Heavy smokers, and the controls, more often fail to answer at a year."""
    random = np.random.default_rng(2011)

    def patients(count: int, age: float, cigarettes: float) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "age": np.clip(random.normal(age, 12, count), 18, 85).astype(int),
                "cigarettes": 3 + random.gamma(4, (cigarettes - 3) / 4, count).round().astype(int),
                "lives_with_smoker": np.where(random.random(count) < 0.35, "yes", "no"),
            }
        )

    trial = patients(2400, 44, 17)
    treated, heavy = random.integers(2, size=2400), (trial.cigarettes - 17) / 7
    has_quit = random.random(2400) < expit(
        -1.7 - 0.4 * heavy - 0.5 * (trial.lives_with_smoker == "yes") + 0.7 * treated
    )
    is_lost = random.random(2400) < expit(-1.8 + 0.5 * heavy - 0.15 * treated)
    answers = np.where(is_lost, "", np.where(has_quit, "yes", "no"))
    return {
        "synthetic_smoking_trial": trial.assign(arm=np.where(treated, "counselling", "leaflet"), quit=answers),
        "synthetic_smoking_clinic": patients(1000, 49, 19),
    }


if __name__ == "__main__":
    for name, table in {**cancer(), **stroke(), **smoking()}.items():
        table.to_csv(resource_path("examples", f"{name}.csv"), index=False, lineterminator="\n")
