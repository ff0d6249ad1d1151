"""One frame of a drag on the map, from the moved guess to the painted window, for each kind of scenario.

Run as `python -m tests.benchmarks.map`, with a display. The peer is the direct way to the same 201 × 201 grid of
intervals: percentiles of 1,000 draws in every cell. The exit status is 1 if a median frame takes 50 ms.
"""

import sys

import numpy as np
from PySide6.QtWidgets import QApplication

from tests.benchmarks.timing import REFERENCE, seconds, settle, use_scratch_home
from trialbridge.figures.map_view import default_view
from trialbridge_app.shell.launch import dispose_of, start_background_services
from trialbridge_app.shell.window import MainWindow
from trialbridge_app.state.steps import MAP

FRAMES = 60
SCENARIOS = [("ist", 0), ("simulation-partial", 1), ("simulation-proxy", 0), ("simulation-proxy", 1)]
SCENARIOS += [("ist-odds", 0), ("ist-odds", 1), ("ist-odds", 3), ("ist-odds", 5)]


def cell_by_cell():
    estimate, explained = np.random.default_rng(1).normal(size=(2, 1000))
    for strength in np.linspace(-1, 1, 201):
        np.quantile(estimate + strength * (np.linspace(-1, 1, 201)[:, None] - explained), [0.025, 0.975], axis=1)


def drag(application, window):
    """Each frame's time, and that of the whole grid with an interval in every cell."""
    result = window.document.findings.results.sensitivity[window.navigator.scenario]
    page, view = window.page, default_view(result)
    panel, times = page.canvas.figure.panels[0], []
    for share in np.linspace(0.3, 0.7, FRAMES):
        place = (axis.low + share * (axis.high - axis.low) for axis in (panel.x, panel.y))
        before = window.document.study
        times.append(seconds(lambda place=place: (page.canvas.guess_moved.emit(*place), application.processEvents())))
        if window.document.study == before:
            times.pop()
    page.canvas.dropped.emit()
    axes = [np.linspace(*span, 201) for span in (view.x, view.y) if span]
    return np.array(times), min(
        seconds(lambda: result.landscape.grid(*axes)) for _repeat in range(1 + 2 * (result.scenario.scale != "odds"))
    )


def main():
    home, application = use_scratch_home(), QApplication([])
    start_background_services(application).join()
    window = MainWindow()
    window.resize(1366, 705)
    window.show()
    peer, slowest = min(seconds(cell_by_cell) for _repeat in range(2)), 0
    print(f"Percentiles cell by cell: {1000 * peer:.0f} ms")
    for case, index in SCENARIOS:
        window.document.open(REFERENCE / "cases" / f"{case}.toml")
        settle(application, window)
        window.navigator.scenario = index
        window.navigator.go_to(MAP)
        settle(application, window)
        medians = []
        for view in (0, 1):  # The simple view, then the full one.
            window.page.controls.shading.activated.emit(view)
            frames, grid = drag(application, window)
            medians.append(np.median(frames))
        slowest, scenario = max(slowest, *medians), window.document.study.sensitivity[index]
        print(
            f"{scenario.pattern}, {scenario.kind or 'number'}, {scenario.scale}: "
            f"median frame {1000 * medians[0]:.0f} ms simple, {1000 * medians[1]:.0f} ms full, "
            f"worst {1000 * frames.max():.0f} ms;  "
            f"grid with every interval: {1000 * grid:.1f} ms ({peer / grid:.0f} times faster)"
        )
    dispose_of(window)
    home.cleanup()
    return int(slowest >= 0.05)


if __name__ == "__main__":
    sys.exit(main())
