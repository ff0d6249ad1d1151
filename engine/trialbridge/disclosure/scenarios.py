"""The scenarios as they may be published. `hidden` are the titles of the covariates that have a small count."""

from collections.abc import Set
from dataclasses import replace

from trialbridge.disclosure.privacy import Privacy
from trialbridge.results import ScenarioBasis, ScenarioResult, TippingPoint


def without_rare_factor(basis: ScenarioBasis, privacy: Privacy) -> ScenarioBasis:
    """The mean and SD of a factor with few values are counts in disguise, and c leads back to the mean."""
    factor = replace(basis.factor, rarest_count=None)
    if not privacy.is_small(basis.factor.rarest_count):
        return replace(basis, factor=factor)
    factor = replace(factor, sd=None, trial_mean=None, target_mean=None)
    return replace(basis, factor=factor, benchmarks=(), explained_shift=None, r2_per_squared_strength=None)


def disclosed_basis(basis: ScenarioBasis, privacy: Privacy, hidden: Set[str], *, hide_strength: bool) -> ScenarioBasis:
    """A bias over its strength is a shift, so a proxy that has a small count must `hide_strength`."""
    basis = without_rare_factor(basis, privacy)
    return replace(
        basis,
        benchmarks=tuple(each for each in basis.benchmarks if each.label not in hidden),
        strength=None if hide_strength else basis.strength,
        proxy_variance=None,
        relevant_differences=tuple(
            each for each in basis.relevant_differences if hidden.isdisjoint((each.first, each.second))
        ),
    )


def disclosed_scenario(
    result: ScenarioResult, basis: ScenarioBasis, hidden: Set[str], *, hide_risks: bool
) -> ScenarioResult:
    """Where the possible effects end is the risk under control."""

    def disclosed(point: TippingPoint) -> TippingPoint:
        return replace(point, multiple=None) if point.benchmark in hidden else point

    return replace(
        result,
        basis=basis,
        possible_effects=None if hide_risks else result.possible_effects,
        tipping_points=tuple(map(disclosed, result.tipping_points)),
        tipping_in_range=result.tipping_in_range and disclosed(result.tipping_in_range),
    )
