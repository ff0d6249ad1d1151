"""Writes docs/validation-published.md: python -m tests.validation.in_print [runs]"""

import os
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from string import Template

import numpy as np
import pandas as pd
from scipy.special import expit

from tests.printing import paper_of, table_of
from trialbridge import InputError, Study, analyse, load_study

HERE = Path(__file__).parent
FACTORS = [f"Z{at}" for at in range(1, 7)]
ESTIMATION = {"resamples": 199}
POPULATION = 400_000


@dataclass(frozen=True)
class PaperDesign:
    title: str
    measure: str = "counts"
    treated: float = 0.5
    sizes: tuple[int, int] = (4000, 1000)
    pattern: str = ""
    scale: str = "difference"
    baseline: float = -1.9

    def patients(self, random, count, shift):
        """With each one's mean outcome under control and under treatment."""
        latent = (random.normal(size=(count, 1)) + random.normal(size=(count, 7))) * 0.5**0.5 + shift
        if self.pattern != "target_only":  # The other patterns take the factor to be unrelated to the rest.
            latent[:, 6] = random.normal(size=count) + shift
        rows = pd.DataFrame((latent > 0.2).astype(int), columns=[*FACTORS, "U"])
        every, modifiers = rows[FACTORS].sum(axis=1), rows[FACTORS[:3]].sum(axis=1)
        log_odds, effect = self.baseline + 0.25 * every, -0.05 - 0.25 * modifiers
        if (self.pattern and self.scale == "difference") or self.measure == "mean_difference":
            control = 0.35 + 0.04 * every
            return rows, control, control - 0.02 - 0.04 * modifiers - 0.15 * rows.U * bool(self.pattern)
        if self.measure == "hazard_ratio":
            return rows, expit(log_odds), 1 - (1 - expit(log_odds)) ** np.exp(effect)
        if self.pattern:
            log_odds, effect = log_odds + 0.5 * rows.U, effect - 0.8 * rows.U
        return rows, expit(log_odds), expit(log_odds + effect)

    def truth(self):
        random = np.random.default_rng(0)
        (ours, control, treated), (theirs, *_means) = (self.patients(random, POPULATION, each) for each in (0.5, 0))
        return {"effect": (treated - control).mean(), "risk": control.mean(), "U": (ours.U.mean(), theirs.U.mean())}

    def run(self, random, truth):
        trial, control, treated = self.patients(random, self.sizes[0], 0)
        trial["A"] = 1 * (random.random(len(trial)) < self.treated)
        mean = np.where(trial.A, treated, control)
        trial["Y"] = (
            random.normal(mean, 0.5) if self.measure == "mean_difference" else 1 * (random.random(len(mean)) < mean)
        )
        if self.measure == "hazard_ratio":
            event, censoring = random.exponential(-1 / np.log(1 - mean)), random.uniform(0.3, 2, len(mean))
            trial["time"], trial["Y"] = np.minimum(event, censoring), 1 * (event < censoring)
        ours, theirs = truth["U"]
        keys = {
            "unobserved": {"shift": ours - theirs, "strength": -0.15},
            "target_only": {"strength": -0.15},
            "trial_only": {"target_mean": ours},
        }.get(self.pattern)
        extra = {"target_only": {"trial_mean": trial.U.mean()}, "trial_only": {"present": "1"}}.get(self.pattern, {})
        study = Study(
            trial={"paper": paper_of(trial, FACTORS, self.measure, ["U"] * (self.pattern == "trial_only"))},
            target={"own_outcomes": {"risk": truth["risk"]} if self.measure.endswith("ratio") else None},
            estimation={**ESTIMATION, "seed": int(random.integers(2**31))},
            sensitivity=[scenario(self.pattern, keys, scale=self.scale, **extra)] if keys else [],
        )
        return analyse(study, target=self.patients(random, self.sizes[1], 0.5)[0])


@dataclass(frozen=True)
class TableDesign:
    title: str
    treated: float = 0.5
    is_risk: bool = True
    pattern: str = ""
    product: float = 0.0
    outcome: str = ""

    def patients(self, random, count, shift):
        first, second, other = random.normal(size=(3, count))
        if shift and self.product:
            second = 0.4 * first + 0.84**0.5 * second
        rows = pd.DataFrame({"X1": first + shift, "X2": second + shift, "U": other + shift})
        rows["C"] = np.where(random.random(count) < 0.4 + 0.4 * shift, "b", "a")
        effect = -0.5 - 0.6 * rows.X1 - 0.4 * (rows.C == "b") + self.product * rows.X1 * rows.X2
        control, effect = 0.5 * rows.X1 + 0.4 * rows.X2 - 0.3, effect - 0.5 * rows.U * bool(self.pattern)
        return rows, *(expit(each) if self.is_risk else each / 5 for each in (control, control + effect))

    def truth(self):
        _rows, control, treated = self.patients(np.random.default_rng(0), POPULATION, 0.4)
        return {"effect": (treated - control).mean()}

    def run(self, random, truth):
        trial, control, treated = self.patients(random, 800, 0)
        trial["A"] = 1 * (random.random(len(trial)) < self.treated)
        mean = np.where(trial.A, treated, control)
        trial["Y"] = 1 * (random.random(len(mean)) < mean) if self.is_risk else random.normal(mean, 0.2)
        roles, settings = {"event": 1 if self.is_risk else None}, {}
        if self.outcome == "time":
            event, censoring = (
                random.exponential(-1 / np.log(1 - mean)),
                random.exponential(2.5 * np.exp(-0.4 * trial.X1)),
            )
            trial["time"], trial["Y"] = np.minimum(event, censoring), 1 * (event < censoring)
            roles |= {"time": "time", "horizon": 1}
        elif self.outcome == "ordered":
            chance = random.random(len(mean))
            trial["Y"] = 1 + (chance > mean / 2).astype(int) + (chance > mean) + (chance > (1 + mean) / 2)
            roles = {"levels": [1, 2, 3, 4], "cut": 2}
        elif self.outcome == "lost":
            trial["Y"] = trial.Y.mask(random.random(len(mean)) < expit(-2 + trial.A * trial.X1))
            settings = {"missing_outcomes": "weight"}
        keys = {"unobserved": {"shift": 0.4, "strength": -0.1}, "trial_only": {"target_mean": 0.4}}.get(self.pattern)
        study = Study(
            covariates=[{"name": name, "kind": "category" if name == "C" else "number"} for name in ("X1", "X2", "C")],
            trial={"treatment": "A", "treated": 1, "control": 0, "outcome": "Y", **roles},
            target=table_of(self.patients(random, 150, 0.4)[0], ("X1", "X2"), ("C",)),
            estimation={**ESTIMATION, **settings, "seed": int(random.integers(2**31))},
            sensitivity=[scenario(self.pattern, keys)] if keys else [],
        )
        return analyse(study, trial=trial)


PAPERS = (
    PaperDesign("Counts"),
    PaperDesign("Counts, arms 3:1", treated=0.75),
    PaperDesign("Counts, n = 600, m = 150", sizes=(600, 150)),
    PaperDesign("Counts, rare events, n = 1,500", sizes=(1500, 1000), baseline=-4.0),
    PaperDesign("Risk differences, arms 3:1", "risk_difference", 0.75),
    PaperDesign("Mean differences", "mean_difference"),
    PaperDesign("Risk ratios, arms 3:1", "risk_ratio", 0.75),
    PaperDesign("Odds ratios", "odds_ratio"),
    PaperDesign("Cox hazard ratios", "hazard_ratio"),
    PaperDesign("Cox hazard ratios, arms 3:1", "hazard_ratio", 0.75),
    PaperDesign("Counts, adjusted: `target_only`, with the paper's mean", pattern="target_only"),
    PaperDesign("Counts, adjusted: `trial_only`, odds scale", pattern="trial_only", scale="odds"),
    PaperDesign("Risk differences, adjusted: `unobserved`", "risk_difference", pattern="unobserved"),
    PaperDesign("Risk ratios, adjusted: `trial_only`", "risk_ratio", pattern="trial_only", scale="odds"),
)
TABLES = (
    TableDesign("Yes/no"),
    TableDesign("Yes/no, arms 3:1", 0.75),
    TableDesign("A risk by a horizon, with censoring that depends on X1", outcome="time"),
    TableDesign("An ordered outcome's cut", outcome="ordered"),
    TableDesign("Yes/no, with weights for those lost", outcome="lost"),
    TableDesign("A number, adjusted: `unobserved`", is_risk=False, pattern="unobserved"),
    TableDesign("A number, adjusted: `trial_only`", is_risk=False, pattern="trial_only"),
    TableDesign("A number; X1·X2 modifies the effect, and the correlation differs", is_risk=False, product=1.5),
)


def scenario(pattern, guess, **keys):
    ranges = {name: (value - 0.01, value + 0.01) for name, value in guess.items()}
    return {"pattern": pattern, "covariate": "U", "guess": guess, **ranges, **keys}


def judged(estimates, truth):
    """Bias, and coverage, which counts a missing interval as a miss."""
    covered = np.mean([each.low is not None and each.low <= truth <= each.high for each in estimates])
    return f"{100 * (np.mean([each.value for each in estimates]) - truth):+.1f}, {covered:.0%}"


def measured(design, runs, names):
    truth, random, found, started = design.truth(), np.random.default_rng(1), [], time.process_time()
    for _run in range(runs):
        try:
            results = design.run(random, truth)
        except InputError:
            continue
        if results.main.estimate:
            adjusted = results.sensitivity[0].guess.effect if results.sensitivity else None
            found.append([*(results.estimates[name].estimate for name in names), adjusted])
    columns = [judged(each, truth["effect"]) if each[0] else "" for each in zip(*found, strict=True)]
    spread = np.std([(each[-1] or each[-2]).value for each in found])
    cells = design.title, f"{100 * truth['effect']:.1f}", *columns, f"{100 * spread:.1f}", str(runs - len(found))
    row = f"| {' | '.join(cells)} |"
    print(row, f"{time.process_time() - started:.0f} s", flush=True)
    return row


def stroke_trial():
    cases = Path(os.environ.get("TRIALBRIDGE_REFERENCE", HERE.parents[2] / "shared")) / "cases"
    table, paper = (load_study(cases / f"ist-{name}.toml") for name in ("table", "paper"))
    rows = table.but(target=paper.target)
    studies = {
        "Rows on both sides, G-formula": rows.but(estimation=rows.estimation.but(estimator="g_formula")),
        "Rows on both sides, AIPSW": rows,
        "The UK as a table, AIPSW": table,
        "The trial as a paper: counts": paper,
        "… risk differences": cases / "ist-paper-differences.toml",
        "… risk ratios, at the UK's own risk of 79%": cases / "ist-paper-ratios.toml",
    }
    estimates = {title: analyse(study).main.estimate.scaled(100) for title, study in studies.items()}
    return [f"| {title} | {each.value:.2f} | {each.low:.2f} to {each.high:.2f} |" for title, each in estimates.items()]


def main(runs):
    parts = {
        "papers": [measured(each, runs // 2 if each.pattern else runs, ("trial", "g_formula")) for each in PAPERS],
        "tables": [measured(each, runs // 2, ("ipsw", "g_formula", "aipsw")) for each in TABLES],
        "stroke": stroke_trial(),
    }
    page = Template((HERE / "in_print.md").read_text("utf-8")).substitute(
        {name: "\n".join(rows) for name, rows in parts.items()}, runs=runs, half=runs // 2
    )
    (HERE.parents[1] / "docs" / "validation-published.md").write_text(page, "utf-8")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
