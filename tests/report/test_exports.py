import csv
import io
import re
from xml.etree import ElementTree

import openpyxl
import pytest
from PIL import Image

from tests import small_studies
from tests.small_studies import DELAY
from trialbridge import InputError, analyse, write_outputs
from trialbridge.figures.forest import forest_plot
from trialbridge.narrative.table import TextTable
from trialbridge.report.drawing import render
from trialbridge.report.sheets import Sheet, delimited, html_table, spreadsheet_xml

FORMULA = "=HYPERLINK(A1) $\\frac$ <b>"


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    study = small_studies.study(folder / "in", scenarios=[DELAY.but(covariate=FORMULA)], synthetic=True)
    results = analyse(study.but(covariates=[study.covariates[0].but(label=FORMULA), *study.covariates[1:]]))
    return folder, write_outputs(results, folder)


def rows_of(path):
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))


def test_a_run_writes_the_report_figures_and_tables(written):
    names = {path.relative_to(written[0]).as_posix() for path in written[0].rglob("*")}
    assert {"results.json", "report.pdf", "methods.txt", "figures/forest_plot.svg", "tables/tables.xlsx"} <= names
    assert {"figures/scenario_1_effect.svg", "figures/scenario_1_bias.svg", "tables/scenario_1_grid.csv"} <= names


def test_a_name_that_looks_like_a_formula_stays_text(written):
    assert rows_of(written[0] / "tables" / "baseline.csv")[1][0] == f"'{FORMULA} (years)"
    workbook = openpyxl.load_workbook(written[0] / "tables" / "tables.xlsx")
    assert workbook["baseline"]["A4"].value == f"{FORMULA} (years)"
    assert all(cell.data_type != "f" for sheet in workbook for row in sheet for cell in row)


def test_figures_in_tables_are_numbers(written):
    assert openpyxl.load_workbook(written[0] / "tables" / "tables.xlsx")["estimates"]["B4"].value == 2


def test_the_exported_grid_follows_the_formula_and_carries_its_caution(written):
    _header, *rows, _blank, note = rows_of(written[0] / "tables" / "scenario_1_grid.csv")
    estimate = written[1].main.estimate
    assert (len(rows), note) == (41 * 41, ["Synthetic data."])
    for shift, strength, *found in ([float(cell) for cell in row] for row in rows):
        change = shift * strength
        assert found == pytest.approx([-change, 2 + change, estimate.low + change, estimate.high + change], abs=1e-9)


def test_the_clipboard_forms_keep_numbers_numeric_and_text_literal():
    table = TextTable("t", "T", ("Name", "Value"), (("-1+2", "−1,200.5"), ("<b>&", "+3 (1 to 5)")), numeric=(1,))
    assert delimited(Sheet.of(table), "\t").splitlines()[1:] == ["'-1+2\t-1200.5", "<b>&\t'+3 (1 to 5)"]
    assert re.search(r'x:num="-1200\.5"[^>]*>-1200,5<', html_table(table, ","))
    assert "\t-1200,5" in delimited(Sheet.of(table), "\t", ",")
    cells = ElementTree.fromstring(spreadsheet_xml(Sheet.of(table))).findall(".//{*}Data")
    assert {("Number", "-1200.5"), ("String", "<b>&")} <= {(*each.attrib.values(), each.text) for each in cells}
    assert "&lt;b&gt;&amp;" in html_table(table)


def test_a_figure_is_saved_in_each_format_at_the_chosen_resolution(written):
    figure = forest_plot(written[1])
    low, high = (Image.open(io.BytesIO(render(figure, "png", dpi))) for dpi in (100, 300))
    assert (low.width, high.width, low.getpixel((0, 0))) == (670, 2010, (255, 255, 255, 255))
    assert render(figure, "pdf").startswith(b"%PDF")
    assert b"<svg" in render(figure, "svg")


def test_outputs_never_replace_an_input(tmp_path):
    study = small_studies.study(tmp_path, scenarios=())
    table = study.target.file.rename(tmp_path / "results.json")
    before = table.read_bytes()
    with pytest.raises(InputError, match="input files"):
        write_outputs(analyse(study.but(target=study.target.but(file=table))), tmp_path, report=False)
    assert table.read_bytes() == before
