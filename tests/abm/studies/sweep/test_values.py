import pytest

from abm.scenario.values import parse_number
from abm.studies.sweep.values import parse_axes, parse_bounds
from calibration.infrastructure.errors import InputError


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("23250,50000, 100000", [23_250, 50_000, 100_000]),
        ("50000:150000:25000", [50_000, 75_000, 100_000, 125_000, 150_000]),
        ("0:0.3:.1", [0, 0.1, 0.2, 0.3]),
        ("10:0:-4", [10, 6, 2]),
        ("none,50k:100k:50k", ["none", 50_000, 100_000]),
        ("£23,250,£100,000", [23_250, 100_000]),
        ("true,false", [True, False]),
        ("{value=86000, price_year=2023},1e5", [{"value": 86_000, "price_year": 2023}, 100_000]),
    ],
)
def test_lists_and_ranges_give_their_values(text, values):
    assert parse_axes([f"lifetime_cap={text}"]) == {"policy.lifetime_cap": values}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("seed", "Expected KEY=VALUES"),
        ("seed=", "empty value"),
        ("seed=1,,2", "empty value"),
        ("seed=50,000,100,000", "commas separate values"),
        ("seed=1:5", "START:STOP:STEP"),
        ("seed=1:5:0", "never lead"),
        ("seed=5:1:1", "never lead"),
        ("seed=1:inf:1", "not a number"),
        ("seed=1:1e12:1", "at most 10,000"),
    ],
)
def test_bad_values_are_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_axes([text])


def test_a_key_cannot_be_given_twice():
    with pytest.raises(InputError, match="given twice"):
        parse_axes(["lifetime_cap=1", "policy.lifetime_cap=2"])


def test_budgets_and_bounds_are_read_as_people_write_them():
    assert [parse_number(text, "budget") for text in ("£1.5bn", "500m", "£2,000,000")] == [1.5e9, 5e8, 2e6]
    assert parse_bounds(["economy.fee_growth=-0.01:0.03"]) == {"economy.fee_growth": (-0.01, 0.03)}
