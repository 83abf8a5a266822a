"""Tiny books on constant intensities, whose exposure and expected events are worked out here."""

from math import exp, log
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.stats import chi2

import abm

HEADER = "Policy,Sex,Method,Date of birth,Start date,Claim date,Date of death,Lapse date"
ROWS = (
    "A,F,regular,01/04/1947,01/04/2015,,,",  # 68, and healthy for all of five years
    "B,M,single,01/04/1936,01/04/2016,01/04/2018,01/04/2019,",  # 80; claims after two years, dies after three
    "C,F,regular,01/04/1950,01/04/2016,,,01/10/2017",  # lapses after a year and a half
    "D,M,single,01/04/1940,01/04/2015,,01/04/2016,",
    "E,F,immediate,01/04/1932,01/04/2017,,01/04/2019,",  # 85
)
TO = ("--to", "31/03/2020")
HEALTHY = 5 + (2 + 0.5 / 365) + (1 + 183.5 / 365) + (1 + 0.5 / 365)  # years
NEAR = {"abs": 0.005}  # events fall at noon


@pytest.fixture(scope="module")
def keys(health_file):
    moves = {("healthy", "care_at_home"): 0.03, ("healthy", "care_home"): 0.01, ("healthy", "dead"): 0.02}
    moves |= {("care_at_home", "dead"): 0.1, ("care_home", "dead"): 0.5}
    return health_file({40: moves}) | {"immediate.underwriting_scale": 1.2}


@pytest.fixture
def written(tmp_path):
    def write(*rows, header=HEADER):
        (tmp_path / "book.csv").write_text("\n".join([header, *(rows or ROWS)]))
        return tmp_path / "book.csv"

    return write


def claimant_deaths(years):
    return -log(0.75 * exp(-0.1 * years) + 0.25 * exp(-0.5 * years))


def test_exposure_actual_and_expected(written, keys):
    result = abm.experience(written(), keys | {"portfolio.experience.lapse_rate": 0.1}, end="2020-03-31")
    rows = result.ratios.set_index(["event", "by", "band"])[["exposure", "actual", "expected"]]
    for band, figures in {
        ("claims", "all", "all"): (HEALTHY, 1, HEALTHY * 0.04),
        ("claims", "sex", "male"): (3, 1, 3 * 0.04),
        ("claims", "age", "65-69"): (3.5, 0, 3.5 * 0.04),
        ("claims", "age", "70-74"): (3, 0, 3 * 0.04),
        ("claims", "age", "80-84"): (2, 1, 2 * 0.04),
        ("claims", "duration", "1"): (2.5, 0, 2.5 * 0.04),
        ("claims", "duration", "3-4"): (2, 0, 2 * 0.04),
        ("claims", "year", "2016-17"): (3, 0, 3 * 0.04),
        ("deaths_before_claim", "all", "all"): (HEALTHY, 1, HEALTHY * 0.02),
        ("deaths_after_claim", "all", "all"): (1, 1, claimant_deaths(1)),
        ("annuitant_deaths", "all", "all"): (2, 1, 2 * 0.5 * 1.2),
        ("lapses", "all", "all"): (6.5, 1, -6.5 * log(0.9)),
    }.items():
        assert rows.loc[band].tolist() == pytest.approx(figures, **NEAR), band
    claims = result.summary["events"]["claims"]
    limits = chi2.ppf([0.025, 0.975], [2, 4]) / 2
    assert [claims["low"], claims["high"]] == pytest.approx(limits / claims["expected"])
    fitted = result.scales.set_index("key")["fitted"]
    assert fitted["portfolio.experience.lapse_rate"] == pytest.approx(1 - exp(-1 / 6.5), rel=1e-3)
    assert fitted["portfolio.experience.disability_scale"] == pytest.approx(1 / (HEALTHY * 0.04), rel=1e-3)
    assert fitted["immediate.underwriting_scale"] == pytest.approx(1, rel=1e-3)  # on no unusable scale
    assert result.summary["basis"] == {}


def test_a_claim_that_began_before_the_period_keeps_its_history(written, keys):
    ours = abm.experience(written(), keys, start="2018-10-01", end="2019-01-30").summary["events"]
    after = ours["deaths_after_claim"]
    expected = claimant_deaths(304.5 / 365) - claimant_deaths(182.5 / 365)
    assert (after["exposure"], after["actual"], after["expected"]) == pytest.approx((122 / 365, 0, expected))
    assert ours["claims"]["actual"] == 0


def test_a_claim_on_the_day_of_death_counts_as_both(written, keys):
    path = written("A,F,regular,01/04/1947,01/04/2015,05/05/2018,05/05/2018,05/05/2018")
    events = abm.experience(path, keys, end="2020-03-31").summary["events"]
    assert {name: row["actual"] for name, row in events.items() if row["actual"]} == {
        "claims": 1,
        "deaths_after_claim": 1,
    }


def test_nobody_is_exposed_to_lapse_once_premiums_have_ended(written, keys):
    result = abm.experience(written(ROWS[0]), keys | {"product.last_premium_age": 70}, end="2020-03-31")
    assert result.summary["events"]["lapses"]["exposure"] == pytest.approx(3)


def test_lapses_on_anniversaries_are_exposed_only_on_anniversaries(written, keys):
    rows = ROWS[0], "C,F,regular,01/04/1950,10/06/2014,,,08/07/2018"  # in the month of grace
    result = abm.experience(written(*rows), keys, start="2016-05-01", end="2020-02-01")
    assert result.summary["events"]["lapses"]["exposure"] == pytest.approx(3 + 3)
    assert result.scales["fitted"].tolist() == pytest.approx([1 / 6])


def test_a_claimant_who_has_not_lapsed_is_less_likely_to_have_recovered(written, health_file):
    moves = {("healthy", "care_at_home"): 0.05, ("care_at_home", "healthy"): 0.5}
    moves |= {("healthy", "dead"): 0.02, ("care_at_home", "dead"): 0.3, ("care_home", "dead"): 0.5}
    keys = health_file({40: moves | {("care_at_home", "care_home"): 0.1}})
    path = written("A,F,regular,01/04/1947,01/04/2015,01/04/2016,,")
    result = abm.experience(path, keys | {"portfolio.experience.lapse_rate": 0.4}, end="2020-03-31")
    generator = np.array([[-0.07 + log(0.6), 0.05, 0], [0.5, -0.9, 0.1], [0, 0, -0.5]])

    def intensity(years):
        chances = expm(generator * years)[1]
        return chances @ [0.02, 0.3, 0.5] / chances.sum()

    expected = quad(intensity, 0, 4 - 0.5 / 365)[0]
    assert result.summary["events"]["deaths_after_claim"]["expected"] == pytest.approx(expected, rel=1e-6)


def test_weights_multiply_the_counts_but_do_not_narrow_the_intervals(written, keys):
    plain = abm.experience(written(), keys, end="2020-03-31")
    heavy = abm.experience(
        written(*(f"{row},50" for row in ROWS), header=f"{HEADER},Weight"), keys, end="2020-03-31"
    )
    pd.testing.assert_frame_equal(heavy.scales, plain.scales)
    pd.testing.assert_frame_equal(heavy.ratios[["low", "high"]], plain.ratios[["low", "high"]])
    assert heavy.ratios["actual"].equals(50 * plain.ratios["actual"])


def test_the_command_prints_its_figures_and_a_basis_that_can_be_pasted(cli, written, keys, says, monkeypatch):
    path = written(*(f"{copy}{row}" for copy in range(12) for row in ROWS))
    ended = cli(
        "experience", path, *TO, *(f"--set={name}={value}" for name, value in keys.items()), "--out", "a"
    )
    expected, limits = 12 * HEALTHY * 0.04, chi2.ppf([0.025, 0.975], [24, 26]) / 2
    says(ended.out, "All # # # #% #% to #%", 12 * HEALTHY, 12, expected, 12 / expected, *limits / expected)
    says(ended.out, "disability_scale 1 # # to #", 12 / expected, *limits / expected)
    page = Path("a/report.html").read_text()
    says(page, "First claims are #% of those expected (#% to #%)", 12 / expected, *limits / expected)
    Path("basis.toml").write_text(ended.out.partition("in a scenario:")[2].partition("Saved")[0])
    scale = abm.load_scenario("basis.toml").portfolio.experience.disability_scale
    assert scale == pytest.approx(12 / expected, rel=1e-3)
    repeated = abm.experience(scenario="a")
    pd.testing.assert_frame_equal(repeated.ratios, abm.Result.load("a").ratios)

    from abm.studies.experience.charts import actual_over_expected

    by_sex = actual_over_expected(repeated, "claims").axes[1].lines[0].get_ydata()
    assert list(by_sex) == pytest.approx([0, 1 / (3 * 0.04)], rel=2e-3)


@pytest.mark.parametrize(
    ("rows", "end", "warning"),
    [
        ((ROWS[0], ROWS[2]), "2020-03-31", "has no deaths"),
        (ROWS, None, "ends on 2019-04-01, the last date in the file"),
        (("A,F,single,01/04/1947,01/04/2015,,,01/01/2018",), "2020-03-31", "1 of the lapses"),
        (
            [f"{n},F,single,01/04/1947,01/04/2000,,01/06/2019," for n in range(9)],
            "2020-03-31",
            "no deaths before April 2019",
        ),
        (
            [f"{n},F,single,01/04/1947,01/04/2000,,{'01/06/2000' * (n < 9)}," for n in range(18)],
            "2020-03-31",
            "no deaths after March 2001",
        ),
        (
            [f"{n},F,single,01/04/1947,01/04/2010,01/04/2019,01/05/2019," for n in range(30)],
            "2020-03-31",
            "One mortality scale does not fit",
        ),
    ],
)
def test_a_doubtful_file_gets_a_warning(written, keys, rows, end, warning):
    assert warning in " ".join(abm.experience(written(*rows), keys, end=end).warnings)


@pytest.mark.parametrize(
    ("column", "row", "flags", "cause"),
    [
        (",Status", f"{ROWS[0]},dead", TO, "has no death_date"),
        (",Status", f"{ROWS[0]},lapsed", TO, "has no lapse_date"),
        (",Status", f"{ROWS[0]},in care home", TO, "has no claim_date"),
        (",Issue age", "A,F,single,,01/04/2015,,,,70", TO, "has no date_of_birth"),
        (",Recovery date", f"{ROWS[0]},", TO, "--ignore-column"),
        ("", "A,F,single,01/04/1947,01/04/2015,01/04/2019,,01/04/2018", TO, "is after the lapse"),
        ("", "A,F,single,01/04/1901,01/04/1990,,,", TO, "Is a death missing?"),
        ("", ROWS[0], ("--to", "soon"), "--to: expected a date"),
        ("", ROWS[0], ("--from", "2021-01-01", *TO), "after its end"),
        ("", ROWS[3], ("--from", "2019-01-01", *TO), "was in force"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(cli, written, column, row, flags, cause):
    ended = cli("experience", "--policies", written(row, header=HEADER + column), *flags)
    assert ended.code == 2 and cause in ended.err and len(ended.err.splitlines()) == 1
    assert [path.name for path in Path().rglob("*") if path.is_file()] == ["book.csv"]
