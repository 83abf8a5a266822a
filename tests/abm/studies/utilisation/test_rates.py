"""The utilisation study, against a diary of each claim kept day by day."""

import html
import re
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from abm import load_scenario, utilisation
from abm.present.formats import estimate, percent
from calibration import InputError

MEASURES = ["days_on_claim", "days_with_service", "available", "available_on_service_days", "paid"]
RATIOS = {
    "utilisation": ("paid", "available"),
    "days_utilisation": ("available_on_service_days", "available"),
    "amount_utilisation": ("paid", "available_on_service_days"),
}


def made_up_payments(claims, seed):
    """Rows with gaps, overlaps, transfers and days that pay nothing, around a new year, in no order."""
    random, rows = np.random.default_rng(seed), []
    for claim in range(claims):
        day = date(2023, 11, 20) + timedelta(int(random.integers(40)))
        policy = {
            "policy_start": day - timedelta(int(random.integers(690, 740))),
            "indexation": claim % 3 / 20,
        }
        for _ in range(random.integers(1, 6)):
            days, paid, cost = (
                random.integers(1, 25),
                *random.uniform(0, (110, 220)) * (random.random() > 0.15),
            )
            rows.append(
                {"claim_id": f"C{claim:03}", "start": day, "end": day + timedelta(int(days) - 1), **policy}
                | {"paid": round(paid * days, 2), "cost": round(cost * days, 2)}
                | {"setting": random.choice(["at_home", "care_home"]), "benefit": random.choice([100, 140])}
            )
            day += timedelta(int(random.integers(1, 30)))
    return pd.DataFrame(rows).sample(frac=1, random_state=seed)


def diary(payments, adjudication):
    days = []
    for claim, rows in payments.sort_values("start").groupby("claim_id"):
        rows, latest = list(rows.itertuples()), None
        served = [row for row in rows if (row.cost if adjudication else row.paid)]
        if not served:
            continue
        rows = rows[rows.index(served[0]) :]
        last = max(row.end for row in (rows if adjudication else served))
        for number, day in enumerate(pd.date_range(rows[0].start, last).date):
            covering = [row for row in rows if row.start <= day <= row.end]
            latest = covering[-1] if covering else latest
            amount = sum(
                (row.cost if adjudication else row.paid) / ((row.end - row.start).days + 1)
                for row in covering
            )
            began = latest.policy_start
            years = day.year - began.year - ((day.month, day.day) < (began.month, began.day))
            most = latest.benefit * (1 + latest.indexation) ** years
            period = {"weekly": number // 7, "monthly": day.month}.get(adjudication, number)
            days.append(
                (
                    claim,
                    period,
                    day.year,
                    rows[0].setting,
                    latest.setting,
                    1,
                    amount > 0,
                    most,
                    most * (amount > 0),
                    amount,
                )
            )
    days = pd.DataFrame(days, columns=["claim", "period", "year", "starting", "current", *MEASURES])
    if adjudication:
        totals = days.groupby(["claim", "period"])[["paid", "available"]].transform("sum")
        days["paid"] *= np.minimum(totals.available / totals.paid, 1)
    return days


@pytest.fixture
def file_of(tmp_path):
    def saved(payments):
        pd.DataFrame(payments).to_csv(tmp_path / "claims.csv", index=False)
        return tmp_path / "claims.csv"

    return saved


@pytest.mark.parametrize(
    ("adjudication", "group_by"),
    [
        (None, "current"),
        (None, "starting"),
        ("daily", "current"),
        ("weekly", "starting"),
        ("monthly", "current"),
    ],
)
def test_every_row_adds_up_the_days_of_its_setting_and_year(file_of, adjudication, group_by):
    payments = made_up_payments(25, seed=1)
    result = utilisation(file_of(payments), adjudication=adjudication, group_by=group_by)
    days = diary(payments, adjudication)
    assert len(result.utilisation) == 9 and result.warnings == []
    for row in result.utilisation.to_dict("records"):
        chosen = days if row["setting"] == "all" else days[days[group_by] == row["setting"]]
        totals = (chosen if pd.isna(row["year"]) else chosen[chosen.year == row["year"]])[MEASURES].sum()
        expected = totals.to_dict() | {
            name: totals[top] / totals[bottom] for name, (top, bottom) in RATIOS.items()
        }
        expected["salvage"] = 1 - expected["utilisation"]
        assert {name: row[name] for name in expected} == pytest.approx(expected)
        if pd.isna(row["year"]):
            ours = result.summary if row["setting"] == "all" else result.summary["settings"][row["setting"]]
            assert {name: ours[name] for name in expected} == pytest.approx(expected)
    (reading,) = result.readings
    assert (result.summary["claims"], reading["rows_read"]) == (days.claim.nunique(), len(payments))
    assert result.summary["rows"] == reading["rows_used"] < len(payments)
    for setting, totals in days.groupby("current")[MEASURES].sum().iterrows():
        rates = [
            result.summary["assumption"][f"product.utilisation.{name}_{setting}"]
            for name in ("days", "amount")
        ]
        assert rates == pytest.approx(
            [totals[top] / totals[bottom] for top, bottom in list(RATIOS.values())[1:]], abs=6e-7
        )


def test_standard_errors_match_the_spread_over_samples_of_claims(file_of):
    def sample(seed):
        """100 claims of two days' service, with a gap between and a level of use of their own."""
        random = np.random.default_rng(seed)
        days = np.datetime64("2024-01-01") + np.append([0] * 100, random.integers(1, 9, 100))
        paid = np.tile(random.integers(1, 100, 100), 2)
        return {"claim_id": np.arange(200) % 100, "start": days, "end": days, "paid": paid}

    ours = pd.DataFrame(utilisation(file_of(sample(seed)), 100).summary for seed in range(40))
    for name in RATIOS:
        assert ours[name].std() / ours[f"{name}_standard_error"].mean() == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize(("claims", "has_error"), [(9, False), (10, True)])
def test_fewer_than_ten_claims_give_no_standard_error(file_of, claims, has_error):
    summary = utilisation(file_of(made_up_payments(claims, seed=3).assign(paid=100))).summary
    assert (summary["utilisation_standard_error"] is not None) == has_error


ROW = {"claim_id": 1, "start": "2022-06-01", "end": "2022-06-10", "paid": 500}


def test_with_no_policy_start_the_benefit_is_indexed_from_the_claims_first_day(file_of):
    rows = [ROW | {"start": "2023-05-30", "end": "2023-06-03"}, ROW]
    result = utilisation(file_of(rows), 100, indexation=0.1)
    assert result.summary["available"] == pytest.approx(365 * 100 + 3 * 110)
    assert len(result.warnings) == 1 and "indexed from then" in result.warnings[0]


@pytest.mark.parametrize(
    ("paid", "days", "amount", "overpaid"),
    [(20, 0.2, 0.1, False), (600, 0.6, 1, False), (1_000, 1, 1, False), (1_001, 1, 1, True)],
)
def test_the_assumption_keeps_utilisation_but_no_rate_passes_one(file_of, paid, days, amount, overpaid):
    ends = [ROW | {"start": day, "end": day, "paid": paid / 2} for day in (ROW["start"], ROW["end"])]
    result = utilisation(file_of(ends), 100)
    assert list(result.summary["assumption"].values()) == [days, amount] * 2
    assert ["More was paid than was available" in each for each in result.warnings] == [True] * overpaid


@pytest.mark.parametrize(
    ("rows", "terms", "cause"),
    [
        ([ROW | {"paid": -0.01}], {}, "paid"),
        ([ROW | {"paid": 0}], {}, "has no day of service"),
        ([ROW | {"cost": -0.01}], {}, "cost"),
        ([ROW | {"benefit": 0}], {}, "should be above 0"),
        ([ROW | {"indexation": 0.21}], {}, "indexation"),
        ([ROW | {"indexation": -0.01}], {}, "indexation"),
        ([ROW | {"indexation": 0.01}, ROW | {"indexation": 0.02}], {}, "differs from the claim's first row"),
        ([ROW | {"policy_start": "2022-06-02"}], {}, "is after the start"),
        ([ROW | {"start": "1969-12-31"}], {}, "start"),
        ([ROW | {"end": "2070-01-01"}], {}, "end"),
        ([ROW, ROW | {"end": None}], {}, "is blank"),
        ([ROW | {"cost": 1}, ROW], {"adjudication": "daily"}, "is blank"),
        ([ROW], {"adjudication": "daily"}, "no column 'cost'"),
        ([ROW | {"payment_type": "one_off"}], {}, "only one-off payments"),
        ([ROW], {"daily_benefit": 0}, "daily_benefit"),
        ([ROW], {"indexation": -0.01}, "indexation"),
        ([ROW], {"indexation": 0.21}, "indexation"),
    ],
)
def test_payments_or_terms_without_meaning_are_refused(file_of, rows, terms, cause):
    with pytest.raises(InputError, match=cause):
        utilisation(file_of(rows), **{"daily_benefit": 100} | terms)


def test_a_claim_may_run_from_the_first_date_allowed_to_the_last(file_of):
    row = ROW | {"start": "1970-01-01", "end": "2069-12-31", "policy_start": "1970-01-01"}
    result = utilisation(file_of([row]), 0.5)
    assert list(result.utilisation.year[1:]) == list(range(1970, 2070))
    assert result.summary["available"] == 0.5 * 36_525


def test_a_setting_with_no_claims_keeps_its_rates_and_is_not_offered_to_paste(cli, file_of):
    result = utilisation(file := file_of([ROW | {"setting": "home"}]), 100)
    rates = result.scenario.product.utilisation
    assert (rates.days_care_home, rates.amount_care_home) == (1.0, 0.95)
    assert result.summary["assumption"]["product.utilisation.amount_care_home"] == 0.95
    assert "no claims to measure product.utilisation.days_care_home" in result.warnings[0]
    printed = cli("utilisation", file, "--daily-benefit", 100).out
    assert "days_at_home =" in printed and "care_home =" not in printed


def test_the_terminal_shows_each_figure_under_its_heading(cli, file_of):
    payments = made_up_payments(12, seed=4).assign(payment_type="daily")
    payments["paid"] += 1
    file = file_of(pd.concat([payments, payments[:1].assign(payment_type="one_off", paid=1_234)]))
    printed, result = " ".join(cli("utilisation", file).out.split()), utilisation(file)
    whole = result.utilisation.iloc[0]
    lines = [
        f"Claimants used {estimate(whole.utilisation, whole.utilisation_standard_error, percent, 1.96)} of",
        f"Claims: 12. Rows: {len(payments) + 1}.",
        "Current setting Year Available Paid Days Amount Utilisation Salvage",
        "One-off payments of £1,234 are left out.",
        *(f"{name.split('.')[-1]} = {rate:.4f}" for name, rate in result.summary["assumption"].items()),
        *(
            f"{row.setting.replace('_', ' ')} {'all' if pd.isna(row.year) else row.year} "
            f"£{row.available:,.0f} £{row.paid:,.0f} {row.days_utilisation:.1%} {row.amount_utilisation:.1%} "
            f"{estimate(row.utilisation, row.utilisation_standard_error, percent, 1.96)} {row.salvage:.1%}"
            for row in result.utilisation.itertuples()
        ),
    ]
    assert [line for line in lines if line not in printed] == []
    assert " ± " in printed


def test_the_rates_paste_into_a_scenario_from_the_terminal_and_from_the_page(cli, file_of):
    printed = cli("utilisation", file_of(made_up_payments(12, seed=4)), "--out", "saved").out
    page = Path("saved/report.html").read_text(encoding="utf-8")
    for text in (
        printed.partition("in a scenario:")[2].partition("Saved")[0],
        html.unescape(re.search(r"<pre.*?>(.*)</pre>", page, re.DOTALL)[1]),
    ):
        Path("rates.toml").write_text(text)
        product, saved = load_scenario("rates.toml").product, load_scenario("saved").product
        assert product.benefit_type == "reimbursement"
        assert dict(product.utilisation) == pytest.approx(dict(saved.utilisation), abs=5.1e-5)


def test_a_setting_with_one_claim_has_no_standard_error_however_large_the_file(tmp_path):
    rows = [
        f"C{n},2025-01-01,2025-01-31,{1000 + 50 * n},{'at_home' if n else 'care_home'}" for n in range(20)
    ]
    (file := tmp_path / "claims.csv").write_text("\n".join(["claim_id,start,end,paid,setting", *rows]))
    errors = {
        name: row["utilisation_standard_error"]
        for name, row in utilisation(file, 150).summary["settings"].items()
    }
    assert errors["care_home"] is None and errors["at_home"] > 0
