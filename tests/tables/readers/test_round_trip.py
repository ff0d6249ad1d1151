"""Random tables, written in random dialects by the standard library, must read back equal."""

import csv
import io
import random
import struct

import numpy as np
import openpyxl
import pytest

from trialbridge.tables.readers.text import delimited

WORDS = ["None", "Sévère", "Männlich", "très léger", "a, b", "c; d", 'the "other"', "Ward 7", "yes", "no"]
GAPS = ["", "NA", "N/A", "#N/A", ".", " "]


def random_table(draw):
    rows = draw.randint(12, 90)
    makers = {
        "age": lambda: draw.randint(18, 95),
        "Größe": lambda: round(draw.uniform(1.4, 2.1), 2),
        "change": lambda: draw.gauss(0, 1) * 10.0 ** draw.randint(-12, 12),
        "cost per day": lambda: round(draw.uniform(-500, 3e6), 2),
        "stage": lambda: draw.choice(WORDS),
        "code": lambda: f"{draw.randint(0, 40):03}",
    }
    table = {"patient": [f"P{row}" for row in range(rows)]}
    for name in draw.sample(sorted(makers), draw.randint(2, len(makers))):
        table[name] = [None if draw.random() < 0.1 else makers[name]() for _ in range(rows)]
    return {name: table[name] for name in draw.sample(list(table), len(table))}


def random_layout(draw, table, spell):
    """The rows of a file that holds the table among titles, gaps and notes."""
    header = [name + draw.choice(["", " "]) for name in table]
    rows = [[spell(name, table[name][row]) for name in table] for row in range(len(table["patient"]))]
    for extra in (header, [""] * len(header)):
        if draw.random() < 0.25:
            rows.insert(draw.randint(1, len(rows) - 1), extra)
    above = draw.choice([[], [["Stroke registry, 2024"]], [["Export"], ["Date:", "2024-03-01"], []]])
    below = draw.choice([[], [[], ["Source: the ward's records"]], [["* provisional values"], []]])
    margin = [""] * draw.choice([0, 0, 2])
    rows = [margin + row for row in [*above, header, *rows, *below]]
    width = len(margin + header) if draw.random() < 0.5 else 0
    return [row + [""] * (width - len(row)) for row in rows]


@pytest.mark.parametrize("seed", range(400))
def test_text_files(seed, read, contents, monkeypatch):
    draw = random.Random(seed)
    if seed % 2:
        # So that these small files take the way of large ones.
        monkeypatch.setattr(delimited, "VERBATIM_ROWS", 6)
        monkeypatch.setattr(delimited, "BLOCK_SIZE", draw.randint(700, 1500))
    table = random_table(draw)
    encoding = draw.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman"])
    delimiter, mark, gap = draw.choice(",;\t|"), draw.choice(".,"), draw.choice(GAPS)
    group = draw.choice(["", "", " ", "'", "\u00a0", "," if mark == "." else "."])
    minus = draw.choice("-−") if encoding.startswith("utf") else "-"
    padding = draw.choice(["", "", " "])

    def spell(name, value):
        if isinstance(value, float):
            text = f"{value:,.2f}" if name == "cost per day" else repr(value)
            value = text.translate({ord(","): group, ord("."): mark, ord("-"): minus})
        return gap if value is None else f"{padding}{value}{padding}"

    text = io.StringIO(newline="")
    end = draw.choice(["\n", "\r\n", "\r"])
    if draw.random() < 0.2:
        text.write(f"sep={delimiter}{end}")
    quoting = draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=quoting)
    writer.writerows(random_layout(draw, table, spell))
    result = read(text.getvalue().removesuffix(draw.choice(["", end])).encode(encoding))
    assert contents(result) == table
    assert not result.questions


@pytest.mark.parametrize("seed", range(40))
def test_workbooks(seed, read, contents, tmp_path):
    draw = random.Random(seed)
    table = random_table(draw)
    # openpyxl writes 16 digits, so the full-precision column is stored as text.
    as_text = {"change", *draw.sample(sorted(table), 1)}
    gap = draw.choice(GAPS)
    book = openpyxl.Workbook()

    def spell(name, value):
        return gap if value is None else str(value) if name in as_text else value

    for row in random_layout(draw, table, spell):
        book.active.append([None if cell == "" else cell for cell in row])
    book.save(tmp_path / "book.xlsx")
    assert contents(read(tmp_path / "book.xlsx")) == table


def test_every_float_reads_back_to_the_last_bit(read):
    draw = random.Random(1)
    values = [each for each in struct.unpack("9000d", draw.randbytes(72_000)) if np.isfinite(each)]
    values += [draw.gauss(0, 100) for _ in range(9000)] + [5e-324, 2.2250738585072011e-308, 0.1 + 0.2]
    text = "short,long\n" + "".join(f"{value!r},{value:.22e}\n" for value in values)
    for each in read(text).columns:
        assert each.numbers().tolist() == values


@pytest.mark.parametrize("seed", range(30))
def test_the_fast_way_agrees_with_the_plain_way_on_odd_cells(seed, read, monkeypatch):
    draw = random.Random(seed)
    cells = ["".join(draw.choices("0112345.,-+e% ", k=draw.randint(1, 8))) for _ in range(300)]
    cells += ["1,234", "-12.345", "0.435", "1234.567", "1e999", "12345678901234567890", "1]2", "1\x012", "-0"]
    cells += [str(draw.randint(0, 999)) for _ in range(400)]
    draw.shuffle(cells)
    text = "row;x\n" + "".join(f"{row};{cell}\n" for row, cell in enumerate(cells))
    choices = {"x": {"decimal": draw.choice(".,"), "kind": "number"}}

    def outcome():
        x = read(text, columns=choices).column("x")
        return [x.parsed_text(row) for row in range(len(cells))], x.decisions, x.unreadable

    plain = outcome()
    monkeypatch.setattr(delimited, "VERBATIM_ROWS", 2)
    monkeypatch.setattr(delimited, "BLOCK_SIZE", 500)
    assert outcome() == plain
