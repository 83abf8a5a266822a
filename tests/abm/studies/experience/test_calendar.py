"""Ages, durations and renewals, against plain calendar arithmetic on generated dates."""

from collections import Counter
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import abm


def whole_years(since, day):
    return day.year - since.year - ((day.month, day.day) < (since.month, since.day))


def anniversary(day, years):
    return date(day.year + years, day.month, 1) + timedelta(day.day - 1)


def financial_year(day):
    return day.year - (day.month < 4)


@pytest.fixture
def study(tmp_path):
    def studied(rows, **period):
        book = pd.DataFrame(rows).assign(sex="F").rename_axis("policy_id").reset_index()
        book.to_csv(tmp_path / "book.csv", index=False)
        return abm.experience(tmp_path / "book.csv", **period)

    return studied


def counted(result, event, measure="actual"):
    cells = result.cells.query(f"event == '{event}' and {measure} > 0")
    return dict(cells.groupby(["age", "duration", "year"])[measure].sum())


def test_a_death_on_a_birthday_or_its_eve_has_its_age_whatever_the_leap_years(study):
    rows = [
        ("single", "1939-01-15", "2014-01-15", "2024-01-15"),
        ("single", "1940-01-15", "2016-01-15", "2022-01-14"),
    ]
    book = pd.DataFrame(rows, columns=["method", "date_of_birth", "issue_date", "death_date"])
    ours = counted(study(book, end="2026-03-31"), "deaths_before_claim")
    assert ours == {(85, 10, 2023): 1, (81, 5, 2021): 1}


def test_every_event_has_the_calendars_age_duration_and_year(study):
    random, rows = np.random.default_rng(1), []

    def near(day, least, most):
        return anniversary(day, int(random.integers(least, most))) + timedelta(int(random.integers(-1, 2)))

    for place in range(1500):
        day = int(random.integers(56, 62) if place % 2 else random.integers(366))  # half around 29 February
        born = date(int(random.integers(1930, 1940)), 1, 1) + timedelta(day)
        issued = near(born, 66, 72)
        claimed = near(issued, 1, 6) if place % 3 else None
        row = {"method": "single", "date_of_birth": born, "issue_date": issued, "claim_date": claimed}
        rows.append(row | {"death_date": near(claimed or issued, 1, 6)})
    result = study(rows, end="2026-03-31")
    for event, since, on, among in (
        ("claims", "issue_date", "claim_date", True),
        ("deaths_before_claim", "issue_date", "death_date", False),
        ("deaths_after_claim", "claim_date", "death_date", True),
    ):
        assert counted(result, event) == Counter(
            (
                whole_years(row["date_of_birth"], row[on]),
                whole_years(row[since], row[on]),
                financial_year(row[on]),
            )
            for row in rows
            if bool(row["claim_date"]) == among
        )


def renewing_together(issued, delay):
    """A tenth of those in force lapse at each of three renewals, and are dated `delay` days after it."""
    years = [1] * 100 + [2] * 90 + [3] * 81 + [None] * 729
    policy = {"method": "regular", "date_of_birth": "1957-08-10", "issue_date": issued}
    return [policy | {"lapse_date": year and anniversary(issued, year) + timedelta(delay)} for year in years]


@pytest.mark.parametrize("issued", [date(2023, 4, 1), date(2023, 3, 31), date(2023, 3, 15)])
@pytest.mark.parametrize("delay", [-1, 0, 30])
def test_a_renewal_and_its_lapses_are_in_the_study_or_out_of_it_together(study, issued, delay):
    result = study(renewing_together(issued, delay), start="2025-04-01", end="2026-03-31")
    lapses = result.summary["events"]["lapses"]
    assert (lapses["exposure"], lapses["rate"]) == (900 if issued.month == 4 else 810, pytest.approx(0.1))
    assert result.summary["basis"]["portfolio.experience.lapse_rate"] == 0.1
    assert list(result.ratios.query("event == 'lapses' and by == 'year'")["band"]) == ["2025-26"]


def test_a_renewal_whose_grace_outlasts_the_file_is_left_out_with_a_warning(study):
    rows = renewing_together(date(2023, 3, 15), 30)
    known = [row | {"lapse_date": None} if place >= 190 else row for place, row in enumerate(rows)]
    result = study(known, end="2026-03-31")
    lapses = result.summary["events"]["lapses"]
    assert (lapses["exposure"], lapses["actual"]) == (1900, 190)
    assert "810 renewals are left out" in " ".join(result.warnings)


def test_each_renewal_is_exposed_on_its_own_day(study):
    random, start, end = np.random.default_rng(2), date(2019, 3, 1), date(2024, 2, 29)
    rows, exposed, lapsed = [], Counter(), Counter()
    for place in range(800):
        issued = random.choice([start, end, end + timedelta(1)]) - timedelta(int(random.integers(365, 2600)))
        born, unpaid = issued - timedelta(int(random.integers(24_000, 28_000))), int(random.integers(1, 12))
        delay = int(random.integers(-2, 32)) if place % 10 else -150  # a few cancel in the year before
        day = anniversary(issued, unpaid) + timedelta(delay)
        rows.append({"method": "regular", "date_of_birth": born, "issue_date": issued, "lapse_date": day})
        for year in range(1, unpaid + 1):
            if start <= (due := anniversary(issued, year)) <= end:
                cell = whole_years(born, due), year - 1, financial_year(due)
                exposed[cell] += 1
                lapsed[cell] += year == unpaid
    result = study(rows, start=start, end=end)
    assert counted(result, "lapses", "exposure") == exposed and counted(result, "lapses") == +lapsed


def issued_through_the_year(renewal, delay=0):
    """On each of 24 days, 100 policies, of which ten lapse at the first renewal and nine at the second."""
    return [
        {"method": "regular", "date_of_birth": "1957-08-10", "issue_date": issued}
        | {"lapse_date": year and renewal(issued, year) + timedelta(delay)}
        for issued in (date(2022, 1, 5) + timedelta(15 * step) for step in range(24))
        for year in [1] * 10 + [2] * 9 + [None] * 81
    ]


def new_year(issued, year):
    return date(issued.year + year, 1, 1)


@pytest.mark.parametrize(
    ("start", "end", "renewals"), [("2023-01-01", "2024-01-31", 4560), ("2023-01-02", "2024-12-31", 2160)]
)
def test_policies_that_renew_on_one_day_are_exposed_on_that_day(study, start, end, renewals):
    result = study(issued_through_the_year(new_year), start=start, end=end)
    lapses = result.summary["events"]["lapses"]
    assert (lapses["exposure"], lapses["rate"]) == (renewals, pytest.approx(0.1))
    assert "on or soon after 1 January" in " ".join(result.warnings)


@pytest.mark.parametrize("grace", [60, 90])
def test_a_long_grace_period_is_found_from_the_lapses(study, grace):
    result = study(issued_through_the_year(anniversary, grace), end="2024-12-31")
    lapses = result.summary["events"]["lapses"]
    assert (lapses["exposure"], lapses["rate"]) == (4560, pytest.approx(0.1))


def test_lapses_that_bunch_but_fit_no_renewals_get_a_warning(study):
    result = study(issued_through_the_year(new_year) + issued_through_the_year(anniversary), end="2024-12-31")
    assert "The lapse rate may be biased" in " ".join(result.warnings)
