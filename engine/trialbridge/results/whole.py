"""Everything that one analysis found."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from trialbridge.problems import InputError, Notice
from trialbridge.results.diagnostics import Balance, Covariance, Positivity
from trialbridge.results.document import RESULTS_FORMAT, scenario_section, sections, strict_json
from trialbridge.results.effects import Effect, Estimates
from trialbridge.results.rows import Rows
from trialbridge.results.sensitivity import Benchmark, Joint, ScenarioBasis, ScenarioResult
from trialbridge.study import Study


@dataclass(frozen=True)
class Results:
    study: Study
    rows: Rows
    estimates: Estimates
    balance: tuple[Balance, ...]
    positivity: Positivity
    covariance: Covariance
    benchmarks: tuple[Benchmark, ...]
    """Largest bias first. Fitted only for a study that has a scenario."""
    sensitivity: tuple[ScenarioResult, ...]
    """Empty if the main estimator has no estimate to adjust."""
    joint: Joint | None
    warnings: tuple[Notice, ...]

    bases: Mapping[int, ScenarioBasis] = field(default_factory=dict)
    """By place in the study's list: each scenario that could be fitted, even if its ranges are unusable."""
    refused_scenarios: Mapping[int, InputError] = field(default_factory=dict)
    """Scenarios still being written in the window. `analyse` raises the first instead."""
    forest_bootstrap_seconds: float | None = field(default=None, compare=False)
    """How long refitting the forests on every resample would take on this computer."""

    @property
    def main(self) -> Effect:
        """The answer of the study's main estimator."""
        return self.estimates[self.study.estimation.estimator]

    @property
    def yes_no_outcome(self) -> bool:
        return self.study.trial.event is not None

    def to_json(self) -> str:
        """The text of `results.json`: strict JSON, of aggregates only."""
        document = {
            "format": RESULTS_FORMAT,
            "title": self.study.title,
            "synthetic": self.study.synthetic,
            "estimator": self.study.estimation.estimator,
            "level": self.study.estimation.level,
            **sections(self.rows, self.estimates, self.balance, self.positivity, self.covariance),
            "benchmarks": self.benchmarks,
            "sensitivity": [scenario_section(each) for each in self.sensitivity],
            "joint": self.joint,
            "warnings": [{"code": each.code, "message": each.message} for each in self.warnings],
        }
        return strict_json(document)
