"""What the data say about a scenario before the user gives any range."""

from dataclasses import replace

from trialbridge.estimation.bootstrap import summarise
from trialbridge.results import (
    Benchmark,
    Covariance,
    CovarianceDifference,
    PlacedBenchmark,
    ScenarioBasis,
    StrengthSuggestion,
)
from trialbridge.sensitivity.patterns import FittedScenario, Refits
from trialbridge.study import Scenario


def with_benchmarks(basis: ScenarioBasis, benchmarks: tuple[Benchmark, ...], effect_variance: float) -> ScenarioBasis:
    """For a map with a strength axis. Adding c to a shift puts the point on the bias that its covariate causes."""
    if (sd := basis.factor.sd) is None:
        return basis
    placed = tuple(
        PlacedBenchmark(
            label=each.covariate,
            strength=each.strength.scaled(1 / sd),
            shift=each.shift.scaled(sd, basis.explained_shift or 0.0),
            bias=each.bias.value,
            from_literature=False,
        )
        for each in benchmarks
    )
    r2_scale = sd**2 / effect_variance if effect_variance > 0 else None
    return replace(basis, benchmarks=placed, r2_per_squared_strength=r2_scale)


def with_refits(basis: ScenarioBasis, refits: Refits, scenario: Scenario, level: float) -> ScenarioBasis:
    suggestion = None
    if refits.partial_f is not None:
        strength = None if refits.suggested_strength is None else summarise(refits.suggested_strength, level)
        suggestion = StrengthSuggestion(scenario.predictors, refits.partial_f, strength)
    return replace(basis, imputation=refits.imputation, suggestion=suggestion)


def relevant_differences(covariance: Covariance, fitted: FittedScenario) -> tuple[CovarianceDifference, ...]:
    if not fitted.relevance:
        return ()

    def weight(difference: CovarianceDifference) -> float:
        return difference.size * max(fitted.relevance[position] for position in difference.positions)

    return tuple(sorted(covariance.differences, key=weight, reverse=True))
