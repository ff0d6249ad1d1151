"""What the two pages about missing factors share: the tabs of scenarios, and the fields for a range and a guess."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from trialbridge.language import _
from trialbridge.narrative.parameters import ParameterWords
from trialbridge.results import Results
from trialbridge.study import Parameter
from trialbridge_app.state import edits
from trialbridge_app.study_files import finish_typing
from trialbridge_app.widgets.choice import Tabs
from trialbridge_app.widgets.numbers import NumberEdit

if TYPE_CHECKING:
    from trialbridge_app.window import MainWindow


class ScenarioTabs(Tabs):
    def __init__(self, window: "MainWindow", switched: Callable[[], None]) -> None:
        super().__init__(_("Scenarios"))
        self._window, self._switched = window, switched
        self.chosen.connect(self._switch)

    def refresh(self) -> None:
        scenarios = self._window.document.study.sensitivity
        self._window.scenario = max(0, min(self._window.scenario, len(scenarios) - 1))
        titles = [f"{number}. {each.name or _('New factor')}" for number, each in enumerate(scenarios, start=1)]
        self.offer(titles, self._window.scenario)

    def _switch(self) -> None:
        chosen = self.currentIndex()
        finish_typing()
        self._window.scenario = chosen
        self._switched()


class RangeFields:
    """The low end, the high end and the best guess of one parameter of the scenario on show."""

    def __init__(self, window: "MainWindow", width: int = 84) -> None:
        self._window = window
        self._parameter: Parameter = "shift"
        self._shown: object = None
        self.low, self.high, self.guess = (NumberEdit(width=width) for _each in range(3))
        self.guess.setPlaceholderText(_("optional"))
        self.low.committed.connect(self._take_range)
        self.high.committed.connect(self._take_range)
        self.guess.committed.connect(self._take_guess)

    def show(self, results: Results, parameter: Parameter) -> None:
        index, self._parameter = self._window.scenario, parameter
        scenario, words = results.study.sensitivity[index], ParameterWords.of(results, index)
        result = next((each for each in results.sensitivity if each.index == index), None)
        # A study file may give a proxy's noise instead; the results have it as a reliability.
        span = result.ranges[parameter] if result else getattr(scenario, parameter)
        guess = result.guess.at[parameter] if result and result.guess else getattr(scenario.guess, parameter, None)
        is_half_typed = span is None and self._shown == (index, parameter, None)
        self._shown = index, parameter, span
        names = (_("Lowest {parameter}"), _("Highest {parameter}"), _("Best guess of {parameter}"))
        for field, name, value in zip(
            (self.low, self.high, self.guess), names, (*(span or (None, None)), guess), strict=True
        ):
            field.multiplier = words.multiplier(parameter)
            field.setAccessibleName(name.format(parameter=words.heading(parameter)))
            field.show_value(field.value if is_half_typed and field is not self.guess else value)

    def _take_range(self) -> None:
        window, low, high = self._window, self.low.value, self.high.value
        if low is not None and high is not None:
            window.document.edit(
                edits.with_ranges(window.document.study, window.scenario, {self._parameter: (low, high)})
            )
        else:
            window.page.refresh()

    def _take_guess(self) -> None:
        window = self._window
        window.document.edit(
            edits.with_guess(window.document.study, window.scenario, {self._parameter: self.guess.value})
        )
