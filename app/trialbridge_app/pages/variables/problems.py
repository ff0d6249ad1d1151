"""Several refusals in one place, each with its own remedies."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from trialbridge import InputError
from trialbridge_app.widgets.basics import column, fill
from trialbridge_app.widgets.messages import Action, Banner


class Problems(QWidget):
    def __init__(self, name: str, *, stacked: bool = False) -> None:
        super().__init__()
        self.setObjectName(name)
        self._is_stacked, self._banners, self._column = stacked, list[Banner](), column(spacing=4)
        self.setLayout(self._column)
        self.hide()

    @property
    def text(self) -> str:
        return " ".join(each.text for each in self._banners).strip()

    def show_refusals(self, refusals: Sequence[InputError], remedies: Callable[[InputError], list[Action]]) -> None:
        while len(self._banners) < len(refusals):
            self._banners.append(Banner(stacked=self._is_stacked))
            fill(self._column, self._banners[-1])
        for banner, refusal in zip(self._banners, refusals, strict=False):
            banner.refuse(refusal, remedies(refusal))
        for banner in self._banners[len(refusals) :]:
            banner.refuse(None)
        self.setVisible(bool(refusals))
