from pathlib import Path

import pandas as pd
import pytest
from matplotlib.image import imread
from openpyxl import load_workbook
from selenium.webdriver.support.wait import WebDriverWait

from abm import Result, Scenario, charts, report, run
from tests.speed import FEW_KINDS_FLAGS

POLICIES = Path(__file__).parents[3] / "runs" / "data" / "policies.csv"
SMALL = ("--people", 1500, "--years", 4)
PHONE = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": True}
ONE_WORKER = ("--workers", 1)


@pytest.mark.parametrize(
    ("arguments", "pictures"),
    [
        (("run", *SMALL, "--set", "choice.rule=segment"), 4),
        (("run", "--people", 1, "--years", 1, "--set", "choice.rule=none"), 2),
        (("compare", *SMALL, "--reform", "wales", "--reform", "england"), 5),
        (("sweep", *SMALL, *ONE_WORKER, "--vary", "policy.preset=wales,scotland"), 1),
        (
            (
                "sweep",
                *SMALL,
                *ONE_WORKER,
                "--vary",
                "lifetime_cap=none,50000",
                "--vary",
                "cap_counts=own,all",
            ),
            1,
        ),
        (("sweep", *SMALL, *ONE_WORKER, "--reform", "wales", "--uncertain", "economy.fee_growth=0:0.03"), 1),
        (("sweep", *SMALL, *ONE_WORKER, "--solve", "upper_capital_limit", "--budget", "500m"), 1),
        (("market", *SMALL, *FEW_KINDS_FLAGS), 4),
        (("portfolio", "--policies", POLICIES, "--scenarios", 40), 4),
        (("assess", "--income", 300, "--reform", "wales"), 1),
    ],
)
def test_a_report_loads_offline_with_its_answer_and_charts(cli, browser, arguments, pictures):
    assert cli(*arguments, "--set", "name=<b>x</b>", "--out", "result").code == 0
    page = Path("result/report.html").resolve()
    first = page.read_text().partition("<img")[0]
    page.unlink()
    assert cli("report", "result", "--excel").code == 0
    assert page.read_text().partition("<img")[0] == first

    browser.get(page.as_uri())
    assert browser.problems(page.as_uri()) == []
    assert browser.find_element("css selector", ".name").text == "<b>x</b>"
    assert any(map(str.isdigit, browser.find_element("css selector", ".answer").text))
    widths = [image.get_property("naturalWidth") for image in browser.find_elements("tag name", "img")]
    assert len(widths) == pictures and min(widths) > 0
    order = browser.execute_script(
        "return [...document.querySelectorAll('.answer, table, figure, h2')].map(each => each.tagName)"
    )
    assert order[: pictures + 3] == ["P", "TABLE", *["FIGURE"] * pictures, "H2"]
    assert browser.find_element("tag name", "h2").text == "What is not counted"
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)
    assert browser.execute_script("return document.documentElement.scrollWidth") == PHONE["width"]


def test_a_chart_is_saved_from_the_page_or_by_the_command(cli, browser, tmp_path):
    cli("run", *SMALL, "--set", "choice.rule=none", "--out", "result")
    cli("report", "result", "--charts")
    browser.get(Path("result/report.html").resolve().as_uri())
    for kind, start in (("svg", b"<?xml"), ("png", b"\x89PNG"), ("csv", "\ufeffyear,".encode())):
        browser.find_element("css selector", f"[download='chart-2.{kind}']").click()
        WebDriverWait(browser, 20, 0.05).until(lambda _, kind=kind: (tmp_path / f"chart-2.{kind}").exists())
        assert all(
            Path(folder, f"chart-2.{kind}").read_bytes().startswith(start) for folder in (".", "result")
        )
    years = Result.load("result").years
    assert pd.read_csv("chart-2.csv").council_paid.tolist() == pytest.approx(
        (years.council_paid / years.price_index).tolist()
    )
    assert imread("chart-2.png").std() > 0.1 and browser.problems("file:") == []


def test_the_workbook_opens_on_the_answer_and_its_years_and_every_cell_fits(cli):
    cli("compare", *SMALL, "--no-range", "--reform", "wales", "--reform", "nhs-style", "--out", "result")
    report("result", excel=True)
    book, costs = load_workbook("result/report.xlsx"), Result.load("result").difference
    first = {row[0].value: row for row in book.worksheets[0].iter_rows()}
    assert first.keys() >= {
        "What would these reforms cost, and who would gain?",
        "What is not counted",
        "Sources",
    }
    assert [cell.value for cell in first["Year"][1:3]] == [
        "Wales's system: councils",
        "Wales's system: the state",
    ]
    last = costs.query("year == 2029 and measure in ['council_paid', 'public_cost']")
    expected = last.sort_values(["reform", "measure"], ascending=[False, True]).difference / 1.02**3
    assert [cell.value for cell in first["2029-30"][1:5]] == pytest.approx(expected.tolist())
    for sheet in book.worksheets[1:-2]:
        for heading, *cells in sheet.iter_cols():
            figures = (f"£{cell.value:,.0f}" for cell in cells if isinstance(cell.value, float))
            assert (
                max(map(len, [heading.value, *figures]))
                < sheet.column_dimensions[heading.column_letter].width
            )
    formats = {row[2].value: row[3].number_format for row in book["difference"].iter_rows(min_row=2)}
    assert (formats["council_paid"], formats["care_home"]) == ("£#,##0;-£#,##0", "#,##0")


def test_users_text_stays_text_in_the_workbook_and_in_csv(cli):
    Path("reform.toml").write_text('name = "=2+2"\nlifetime_cap = 50_000\n')
    cli("compare", *SMALL, "--reform", "reform.toml", "--set", "name==1+1", "--out", "result")
    report("result", excel=True, csv=True)
    book = load_workbook("result/report.xlsx")
    assert (book["Summary"]["A2"].value, book["costs"]["A2"].value) == ("=1+1", "=2+2")
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    stored = Result.load("result").costs
    assert book["costs"]["D2"].value == pytest.approx(stored.yearly_cost[0])
    plain = pd.read_csv("result/report-costs.csv")
    assert plain.reform[0] == "'=2+2" and plain.yearly_cost.tolist() == pytest.approx(
        stored.yearly_cost.tolist()
    )


def test_users_headings_stay_text_in_every_export(cli):
    pd.read_csv(POLICIES).assign(**{"=x": "=y"}).to_csv("book.csv", index=False)
    asked = ("--policies", "book.csv", "--group-by", "=x", "--set", "portfolio.risk.scenarios=0")
    assert cli("portfolio", *asked, "--out", "result").code == 0
    written = report("result", excel=True, csv=True, charts=True)
    tables = [pd.read_csv(path, header=None, dtype=str) for path in written if path.suffix == ".csv"]
    texts = {text for table in tables for text in table.to_numpy().ravel()}
    assert {"'=x", "'=y"} <= texts and not {"=x", "=y"} & texts
    cells = [cell for sheet in load_workbook("result/report.xlsx") for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells if cell.value in ("=x", "=y")} == {"s"}


@pytest.mark.pictures
def test_a_notebook_shows_the_answer_and_a_chart():
    result = run(Scenario(years=2, population={"people": 1000}, choice={"rule": "none"}))
    assert "have paid care at home" in result._repr_html_()
    assert charts.who_pays(result)._repr_png_().startswith(b"\x89PNG")
