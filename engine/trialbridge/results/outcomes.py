"""What only some outcomes have: curves, bars, and the patients who were lost. Pairs are control, then treated."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from trialbridge.results.effects import Estimate

Arm = Literal["control", "treated"]
ARMS: tuple[Arm, Arm] = ("control", "treated")
STEPS_IN_EXPORTED_CURVES = 20


@dataclass(frozen=True)
class Tally:
    """The trial's patients at one time."""

    time: float
    at_risk: tuple[int, ...]
    """Still followed after it, with no event."""
    events: tuple[int, ...] = ()
    other_exits: tuple[int, ...] = ()
    """So far. Other exits are competing events and censoring."""


@dataclass(frozen=True)
class Survival:
    times: tuple[float, ...]
    trial: tuple[tuple[Estimate, ...], ...]
    target: tuple[tuple[Estimate, ...], ...]
    """For each arm, the risk by each time. The target's is empty if there are no weights."""
    tallies: tuple[Tally, ...]
    trial_hazard_ratio: Estimate | None
    target_hazard_ratio: Estimate | None
    competing: Estimate | None
    """For our patients: the effect on the risk of a competing event by the horizon."""
    longest_horizon: float | None
    competing_counts: tuple[int, ...] = ()
    is_coarsened: bool = False
    """Times have been left out, so that no step is a small count."""


@dataclass(frozen=True)
class Bars:
    levels: tuple[tuple[str, ...], ...]
    """Worst first: the levels of which each bar is made."""
    trial: tuple[tuple[float, ...], ...]
    target: tuple[tuple[float, ...], ...]
    """For each arm, the share in each bar."""
    cuts: tuple[Estimate, ...]
    """For our patients: the effect on the share in each bar but the last, or in a worse one."""
    better_outcome: Estimate
    trial_better_outcome: Estimate
    """The chance that a treated patient fares better than another who is not, a tie counting half."""
    was_tidied: bool
    """The estimates gave some level a share below zero."""
    counts: tuple[tuple[int, ...], ...] = ()

    @property
    def win_odds(self) -> Estimate | None:
        chance = self.better_outcome
        if max(chance.value, chance.high or 0.0) >= 1:
            return None
        low, high = (None if each is None else each / (1 - each) for each in (chance.low, chance.high))
        return Estimate(chance.value / (1 - chance.value), low, high)


@dataclass(frozen=True)
class LostArm:
    arm: Arm
    share: float
    """Of patients like ours."""
    to_change_finding: float | None
    to_reach_zero: float | None
    """How much more than like patients who stayed they would have to average; `None` if that cannot be."""


@dataclass(frozen=True)
class Lost:
    arms: tuple[LostArm, ...]
    """Empty where the figures are hidden."""
    extreme_cases: tuple[Estimate, ...]
    """The lowest effect and the highest, for an outcome that has a worst and a best value."""
    cannot_change_finding: bool
    counts: tuple[int, ...] = ()


def outcome_sections(survival: Survival | None, bars: Bars | None, lost: Lost | None) -> dict[str, Any]:
    """Their parts of `results.json`."""
    return {
        "survival": survival
        and {
            "hazard_ratio": {"trial": survival.trial_hazard_ratio, "target": survival.target_hazard_ratio},
            "competing": survival.competing,
            "curves": {"times": survival.times, "trial": _by_arm(survival.trial), "target": _by_arm(survival.target)},
            "at_risk": [{"time": each.time, **_by_arm(each.at_risk)} for each in survival.tallies],
        },
        "ordered": bars
        and {
            "better_outcome": bars.better_outcome,
            "trial_better_outcome": bars.trial_better_outcome,
            "win_odds": bars.win_odds,
            "bars": {"levels": bars.levels, "trial": _by_arm(bars.trial), "target": _by_arm(bars.target)},
            "cuts": bars.cuts,
        },
        "lost": lost
        and {
            **_by_arm([each.share for each in lost.arms]),
            "to_change_finding": _by_arm([each.to_change_finding for each in lost.arms]),
            "to_reach_zero": _by_arm([each.to_reach_zero for each in lost.arms]),
            "extreme_cases": _extreme_cases(*lost.extreme_cases) if lost.extreme_cases else None,
            "cannot_change_finding": lost.cannot_change_finding,
        },
    }


def _by_arm(pair: Sequence[object]) -> dict[str, object]:
    return dict(zip(ARMS, pair or (None, None), strict=True))


def _extreme_cases(lowest: Estimate, highest: Estimate) -> dict[str, object]:
    return {"low": lowest.value, "high": highest.value, "estimates": (lowest, highest)}
