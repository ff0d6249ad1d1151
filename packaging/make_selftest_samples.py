"""Write the made-up table that the self-test reads, in each format.

Besides TrialBridge's own packages, this needs `pip install xlwt odfpy`, and Debian's `readstat` for .sas7bdat.
"""

import subprocess

import pandas as pd
import pyreadstat
import xlwt

from layout import RESOURCES
from trialbridge_app.selftest.readers import SITES, WEIGHTS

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


if __name__ == "__main__":
    main()
