"""The rule that keeps small groups of patients from being recognised in what is exported."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Privacy:
    small_count: int

    def is_small(self, *counts: float | None) -> bool:
        """Whether any of the counts is from 1 to the limit."""
        return any(0 < (count or 0) <= self.small_count for count in counts)

    def count(self, count: int) -> int | None:
        return None if self.is_small(count) else count

    def hidden_parts(self, counts: list[int]) -> set[int]:
        """Which parts of a published total to hide: the small ones, and others until no sum betrays them."""
        hidden = {index for index, count in enumerate(counts) if self.is_small(count)}
        for index in sorted(range(len(counts)), key=counts.__getitem__):
            betrayed = len(hidden) == 1 or self.is_small(sum(counts[each] for each in hidden))
            if betrayed and counts[index]:
                hidden.add(index)
        return hidden
