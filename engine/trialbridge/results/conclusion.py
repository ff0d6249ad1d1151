"""What was found, and how far it stands."""

from dataclasses import dataclass
from typing import Literal

from trialbridge.doubts import Doubt, Standing

Finding = Literal["benefit", "harm", "higher", "lower", "unsettled"]


@dataclass(frozen=True)
class Conclusion:
    finding: Finding
    standing: Standing
    reasons: tuple[Doubt, ...]
    """Worst first."""

    @property
    def doubts(self) -> tuple[str, ...]:
        return tuple(each.code for each in self.reasons)

    @property
    def failed_checks(self) -> tuple[Doubt, ...]:
        return tuple(each for each in self.reasons if not each.kind.is_unfinished_work)
