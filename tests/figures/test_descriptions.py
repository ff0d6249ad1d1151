import numpy as np
import pandas as pd
import pytest

from tests import small_studies
from tests.small_studies import DELAY
from trialbridge import analyse
from trialbridge.figures.description import Box, Line, Marker
from trialbridge.figures.diagnostics import ellipse_plot
from trialbridge.figures.forest import forest_plot
from trialbridge.figures.map_view import View
from trialbridge.figures.sensitivity import sensitivity_figure
from trialbridge.figures.style import DIVERGING, STYLES
from trialbridge.figures.text import wrapped
from trialbridge.study import Covariate, Reference


def marks(figure, kind, role):
    return [mark for mark in figure.panels[0].marks if isinstance(mark, kind) and mark.role == role]


@pytest.mark.parametrize("level", [0.9, 0.99])
@pytest.mark.parametrize("effect", [2, -2])
def test_points_on_each_drawn_line_satisfy_its_equation(tmp_path, effect, level):
    """With nothing recorded, the adjusted effect and its ends are the unadjusted ones plus strength × shift."""
    study = small_studies.study(
        tmp_path, effect, scenarios=[DELAY.but(shift=(-150, 150), strength=(-0.03, 0.03), threshold=0.7)]
    )
    results = analyse(
        study.but(estimation=study.estimation.but(level=level), trial=study.trial.but(important_difference=0.5))
    )
    figure, estimate = sensitivity_figure(results, results.sensitivity[0]), results.main.estimate
    products = {
        "zero": [-effect],
        "interval": sorted([-estimate.low, -estimate.high]),
        "important": [np.sign(effect) * 0.5 - effect],
        "threshold": [-0.7, 0.7],
    }
    for role, expected in products.items():
        found = sorted((line.x * line.y)[np.isfinite(line.x)].tolist() for line in marks(figure, Line, role))
        assert len(found) == len(expected)
        for values, product in zip(found, expected, strict=True):
            assert values == pytest.approx([product] * len(values), abs=1e-8)


@pytest.mark.parametrize(("shading", "expected"), [("effect", lambda x, y: 2 + x * y), ("bias", lambda x, y: -x * y)])
def test_the_heat_map_is_the_right_way_up(tmp_path, shading, expected):
    results = analyse(small_studies.study(tmp_path))
    heat = (
        sensitivity_figure(results, results.sensitivity[0], shading, View((-5, 40), (-0.01, 0.05))).panels[0].heat_map
    )
    assert heat.values.shape == (201, 201)
    assert heat.values == pytest.approx(expected(*np.meshgrid(np.linspace(-5, 40, 201), np.linspace(-0.01, 0.05, 201))))


def test_the_r2_view_keeps_each_benchmark_on_its_bias(tmp_path):
    trial, target = small_studies.frames()
    trial["score"] += (trial.arm == "drug") * 0.05 * (trial.age - 60)
    literature = Reference(label="Review", strength=-0.01, shift=8)
    results = analyse(
        small_studies.study(tmp_path, scenarios=[DELAY.but(references=[literature])], tables=(trial, target))
    )
    figure = sensitivity_figure(results, results.sensitivity[0], "r2")
    per_squared_strength = 30**2 / (0.05**2 * target.age.var(ddof=0))
    assert marks(figure, Marker, "guess")[0].y == pytest.approx(0.02**2 * per_squared_strength, rel=0.01)
    mirrored = marks(figure, Marker, "literature")[0]
    assert mirrored.x * np.sqrt(mirrored.y / per_squared_strength) == pytest.approx(-0.01 * 8, rel=0.01)
    assert marks(figure, Box, "plausible")[0].x == (-10, 10)


def test_lines_that_meet_differ_in_dash_as_well_as_colour():
    assert len({STYLES[role].dashes for role in ("zero", "interval", "important", "threshold")}) == 4
    assert STYLES["trial"].dashes != STYLES["target"].dashes


@pytest.mark.parametrize(("better", "right"), [(True, "Benefit"), (False, "Harm")])
def test_the_forest_plot_says_which_side_is_benefit(tmp_path, better, right):
    figure = forest_plot(analyse(small_studies.study(tmp_path, better=better, scenarios=())))
    assert [mark.text for mark in figure.panels[0].marks if hasattr(mark, "text") and mark.x > 0] == [right]
    assert marks(figure, Marker, "main")[0].x == pytest.approx(2)


@pytest.mark.parametrize(("count", "panels"), [(0, None), (1, 1), (2, 1), (40, 10)])
def test_the_covariance_figure_copes_with_any_number_of_numeric_covariates(tmp_path, count, panels):
    random, names = np.random.default_rng(1), [f"x{number}" for number in range(count)]
    tables = [
        frame.join(pd.DataFrame(random.normal(size=(len(frame), count)), columns=names))
        for frame in small_studies.frames()
    ]
    covariates = [Covariate(name="sex", kind="category"), *(Covariate(name=name, kind="number") for name in names)]
    figure = ellipse_plot(analyse(small_studies.study(tmp_path, scenarios=(), tables=tables, covariates=covariates)))
    assert (figure and len(figure.panels)) == panels


def test_an_ellipse_is_a_contour_of_its_covariance(tmp_path):
    trial, target = small_studies.frames()
    target["pressure"] += target.age - 61
    outline = marks(
        ellipse_plot(analyse(small_studies.study(tmp_path, scenarios=(), tables=(trial, target)))), Line, "target"
    )[0]
    points = np.column_stack([outline.x, outline.y]) * trial[["age", "pressure"]].std().to_numpy()
    distances = np.einsum("pi,ij,pj->p", points, np.linalg.inv(target[["age", "pressure"]].cov()), points)
    assert distances == pytest.approx(-2 * np.log(1 - 0.68), rel=0.01)


@pytest.mark.parametrize(
    "names",
    [
        [f"laboratory_measurement_number_{at}_at_baseline" for at in (1, 2, 13)],
        ["a" * 30 + x + "b" * 30 + y + "c" * 30 for x in "12" for y in "12"],
    ],
)
def test_long_names_are_wrapped_and_never_cut(names):
    for name in names:
        lines = wrapped(name, 16).split("\n")
        assert ("".join(lines), max(map(len, lines))) == (name, 16)


@pytest.mark.parametrize(("effect", "better"), [(2, True), (-2, False)])
def test_benefit_is_blue_whichever_side_of_zero_it_is_on(tmp_path, effect, better):
    results = analyse(small_studies.study(tmp_path, effect, better=better))
    stops = DIVERGING[sensitivity_figure(results, results.sensitivity[0]).panels[0].heat_map.colours]
    red, _green, blue = bytes.fromhex(stops[-1 if effect > 0 else 0][1:])
    assert blue > red
