from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from abm import load_scenario, utilisation
from calibration import InputError


def studied(folder, text, benefit=100, **terms):
    (folder / "claims.csv").write_text(text)
    return utilisation(folder / "claims.csv", benefit, **terms)


@given(
    st.lists(
        st.tuples(st.integers(1, 3), st.integers(0, 60), st.integers(0, 20), st.integers(1, 900)),
        min_size=1,
        max_size=12,
    )
)
def test_days_are_counted_once_and_gaps_count_as_available(tmp_path_factory, rows):
    def day(number):
        return date(2024, 2, 1) + timedelta(number)

    text = "claim_id,start,end,paid\n" + "".join(
        f"{claim},{day(a)},{day(a + n)},{paid}\n" for claim, a, n, paid in rows
    )
    served = {
        claim: {d for c, a, n, _ in rows if c == claim for d in range(a, a + n + 1)} for claim, *_ in rows
    }
    on_claim = sum(max(days) - min(days) + 1 for days in served.values())
    found = studied(tmp_path_factory.mktemp("claims"), text).summary
    assert found["utilisation"] == pytest.approx(sum(row[3] for row in rows) / (100 * on_claim))
    assert found["days_utilisation"] == pytest.approx(sum(map(len, served.values())) / on_claim)
    assert found["utilisation"] == pytest.approx(found["days_utilisation"] * found["amount_utilisation"])


def test_the_maximum_is_indexed_from_the_policys_start_even_during_a_claim(tmp_path):
    text = "claim_id,start,end,paid,policy_start\n1,2022-06-26,2022-07-05,1000,2020-07-01\n"
    assert studied(tmp_path, text, indexation=0.1).summary["available"] == pytest.approx(5 * 110 + 5 * 121)


@pytest.mark.parametrize(
    "nil",
    ["2025-01-01,2025-03-31", "2025-01-01,2025-04-10", "2025-04-20,2025-06-30", "2025-07-01,2025-07-31"],
)
def test_days_before_the_first_service_or_after_the_last_are_not_available(tmp_path, nil):
    text = f"claim_id,start,end,paid\nA,{nil},0\nA,2025-04-01,2025-04-30,4500\nB,{nil},0\n"
    found = studied(tmp_path, text, 150).summary
    assert (found["utilisation"], found["days_on_claim"], found["claims"]) == (1, 30, 1)


def test_a_waiting_period_is_named_as_left_out_but_counts_towards_indexation(tmp_path):
    text = "claim_id,start,end,paid\nA,2024-04-01,2025-03-31,0\nA,2025-04-01,2025-04-30,3300\n"
    result = studied(tmp_path, text, indexation=0.1)
    assert result.summary["utilisation"] == pytest.approx(1)
    assert "Left out row 2, with no service" in result.readings[0]["text"]


def test_one_off_payments_are_kept_out(tmp_path):
    text = "claim_id,start,end,paid,payment_type\n"
    text += "1,2022-06-01,2022-06-10,500,daily\n1,2022-09-01,,900,Equipment\n"
    found = studied(tmp_path, text).summary
    assert (found["utilisation"], found["one_off_paid"]) == (0.5, 900)


def test_monthly_adjudication_pools_only_within_a_calendar_month(tmp_path):
    text = "claim_id,start,end,paid,cost\n1,2022-06-01,2022-06-15,0,4500\n1,2022-07-31,2022-07-31,0,50\n"
    assert studied(tmp_path, text, adjudication="monthly").summary["paid"] == pytest.approx(3000 + 50)


def test_the_result_is_a_scenario_with_rates_by_current_setting(tmp_path):
    text = "claim_id,start,end,paid,setting\n"
    text += "1,2022-06-01,2022-06-10,600,home\n1,2022-06-21,2022-06-30,900,care home\n"
    result = studied(tmp_path, text, group_by="starting")
    assert list(result.summary["settings"]) == ["at_home"]
    basis = load_scenario(result.save(tmp_path / "study")).product.utilisation
    assert (basis.days_at_home, basis.amount_at_home, basis.days_care_home, basis.amount_care_home) == (
        0.5,
        0.6,
        1,
        0.9,
    )


def test_bad_rows_are_reported_together(tmp_path):
    with pytest.raises(InputError) as refused:
        studied(tmp_path, "claim_id,start,end,paid\n1,2022-06-10,2022-06-01,5\n2,2022-06-01,2022-06-02,-5\n")
    assert all(part in str(refused.value) for part in ("row 2", "before the start", "row 3", "paid"))
