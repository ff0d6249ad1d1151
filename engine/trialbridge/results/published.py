"""What only a study from a paper has."""

from dataclasses import dataclass

from trialbridge.results.effects import Estimate


@dataclass(frozen=True)
class Subgroup:
    factor: str
    level: str
    effect: Estimate
    """The paper's own result, on its own scale: from counts, a risk difference."""


@dataclass(frozen=True)
class AtBaseline:
    risk: float
    effect: Estimate


@dataclass(frozen=True)
class FromPaper:
    subgroups: tuple[Subgroup, ...]
    differing: tuple[str, ...]
    """The factors whose levels' effects differ by more than chance. It decides what is shown, never what is used."""
    implied_risk: float | None = None
    """What a ratio's intervals imply for patients with our case mix, over both arms."""
    at_baselines: tuple[AtBaseline, ...] = ()
    """At the ends of the range given for the baseline."""
