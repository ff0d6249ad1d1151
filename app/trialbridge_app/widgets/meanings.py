"""Saying which of a few meanings each value of a column has."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton

from trialbridge_app.widgets.basics import elided, label


class Meanings(QGridLayout):
    def __init__(
        self,
        values: Mapping[str, str],
        meanings: Sequence[str],
        meaning_of: Callable[[str], int | None],
        changed: Callable[[], None],
    ) -> None:
        """`values` have their words. One whose meaning is `None` is left for the user to settle."""
        super().__init__()
        self.groups: dict[str, QButtonGroup] = {}
        for line, (value, words) in enumerate(values.items()):
            group = self.groups[value] = QButtonGroup(self)
            self.addWidget(label(elided(words, 40), wrap=False), line, 0)
            for meaning, text in enumerate(meanings):
                group.addButton(option := QRadioButton(text), meaning)
                option.setAccessibleName(f"{value}: {text}")
                option.setChecked(meaning == meaning_of(value))
                self.addWidget(option, line, meaning + 1)
            group.idClicked.connect(lambda: changed())

    def values(self, meaning: int) -> tuple[str, ...]:
        return tuple(value for value, group in self.groups.items() if group.checkedId() == meaning)

    @property
    def is_settled(self) -> bool:
        return not self.values(-1)
