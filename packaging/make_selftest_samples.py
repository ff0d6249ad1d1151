"""Write the made-up table that the self-test reads, in each format.

Besides TrialBridge's own packages, this needs `pip install xlwt odfpy`, and Debian's `readstat` and `r-base-core`.
"""

import subprocess
import zipfile

import pandas as pd
import pyreadstat
import xlwt

from layout import RESOURCES
from trialbridge_app.selftest.readers import SITES, WEIGHTS
from xlsb_writer import xlsb

FOLDER = RESOURCES / "selftest"


def main() -> None:
    table = pd.DataFrame({"weight": WEIGHTS, "site": SITES})
    codes = {site: code for code, site in enumerate(dict.fromkeys(SITES), 1)}
    coded = table.assign(site=table["site"].map(codes))
    labels: dict[str, dict[float, str]] = {"site": {code: site for site, code in codes.items()}}

    table.to_csv(FOLDER / "comma.csv", index=False)
    table.to_csv(FOLDER / "tab.txt", index=False, sep="\t", encoding="utf-16")
    table.to_csv(FOLDER / "semicolon.csv", index=False, sep=";", decimal=",", encoding="cp1252")
    coded.to_csv(FOLDER / "redcap.csv", index=False)
    dictionary = {
        "field_name": ["weight", "site"],
        "form_name": "baseline",
        "field_type": ["text", "radio"],
        "field_label": ["Weight", "Site"],
        "select_choices_or_calculations": ["", " | ".join(f"{code}, {site}" for site, code in codes.items())],
    }
    pd.DataFrame(dictionary).to_csv(FOLDER / "redcap_dictionary.csv", index=False)

    table.to_excel(FOLDER / "table.xlsx", index=False, engine="xlsxwriter")
    table.to_excel(FOLDER / "table.ods", index=False)
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for row, cells in enumerate([("weight", "site"), *zip(WEIGHTS, SITES, strict=True)]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(FOLDER / "table.xls")

    pyreadstat.write_sav(coded, FOLDER / "table.sav", variable_value_labels=labels)
    pyreadstat.write_sav(coded, FOLDER / "table.zsav", variable_value_labels=labels, compress=True)
    pyreadstat.write_por(table.assign(site=table["site"].str[0]), FOLDER / "table.por")
    pyreadstat.write_dta(table, FOLDER / "table.dta")
    pyreadstat.write_xport(table, FOLDER / "table.xpt")
    subprocess.run(["readstat", "-f", "table.dta", "table.sas7bdat"], cwd=FOLDER, check=True)
    write_markup_r_and_archives(table)


def write_markup_r_and_archives(table: pd.DataFrame) -> None:
    rows: list[tuple[float | str | None, ...]] = [("weight", "site"), *zip(WEIGHTS, SITES, strict=True)]
    (FOLDER / "table.xlsb").write_bytes(xlsb(rows))
    body = table.to_html(index=False, na_rep="")
    page = f'<html><head><meta charset="windows-1252"></head><body>{body}</body></html>'
    (FOLDER / "web-page.xls").write_text(page, encoding="cp1252")
    (FOLDER / "xml-2003.xls").write_text(xml_2003(rows), encoding="utf-8")
    table.to_csv(FOLDER / "table.csv.gz", index=False, compression={"method": "gzip", "mtime": 0})
    with zipfile.ZipFile(FOLDER / "table.zip", "w") as archive:
        archive.writestr(zipfile.ZipInfo("table.csv"), table.to_csv(index=False), zipfile.ZIP_DEFLATED)
    script = (
        "patients <- read.csv('comma.csv', encoding = 'UTF-8', stringsAsFactors = TRUE);"
        "saveRDS(patients, 'table.rds'); save(patients, file = 'table.RData', compress = 'xz')"
    )
    subprocess.run(["Rscript", "-e", script], cwd=FOLDER, check=True)


def xml_2003(rows: list[tuple[float | str | None, ...]]) -> str:
    def cell(value: float | str | None) -> str:
        kind = "String" if isinstance(value, str) else "Number"
        return "<Cell/>" if value is None else f'<Cell><Data ss:Type="{kind}">{value}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(f"<Row>{''.join(map(cell, row))}</Row>\n" for row in rows)
    return (
        f'<?xml version="1.0"?>\n<Workbook xmlns="{space}" xmlns:ss="{space}">\n'
        f'<Worksheet ss:Name="Sheet1"><Table>\n{body}</Table></Worksheet></Workbook>\n'
    )


if __name__ == "__main__":
    main()
