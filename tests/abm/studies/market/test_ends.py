"""Low and high demand lie either side of the central figure, wherever the user puts it."""

import json

import pytest

from abm import Scenario, load_scenario, market
from abm.studies.market.ends import crossed_end_warnings, following_ends, with_ends
from abm.studies.shared.context import StudyContext

CONSIDERS = "choice.considers_at_retirement"
# The default ends have 1/3 and 4.5 times the odds of the default 25%, and 2% is odds of 1 to 49.
LOW, HIGH = 1 / (1 + 3 * 49), 4.5 / (4.5 + 49)


@pytest.fixture(scope="module")
def scenario(short_lives):
    keys = {"population.people": 600, "choice.least_risk_aversion": 5, "choice.uses_home_share": 0}
    return short_lives.changed(keys | {"insurer.loading": -0.5})


@pytest.fixture(scope="module")
def usual(scenario):
    return market(scenario, threads=1)


@pytest.fixture(scope="module")
def moved(scenario):
    return market(scenario.changed({CONSIDERS: 0.02}), threads=1)


def buyers(result):
    return [result.summary["policies"][0]["stock"]["all"][name] for name in ("buy_low", "buy", "buy_high")]


def ends(given):
    context = StudyContext("market", given)
    choice = with_ends(context.scenario, following_ends(context)).choice
    return choice.low.considers_at_retirement, choice.high.considers_at_retirement


def test_the_range_follows_the_central_value(usual, moved):
    (low, central, high), found = buyers(usual), buyers(moved)
    assert found == pytest.approx([low * LOW / 0.10, central * 0.02 / 0.25, high * HIGH / 0.60])
    assert 0 < found[0] < found[1] < found[2]
    assert moved.scenario.get("choice.low.considers_at_retirement") == pytest.approx(LOW)
    assert moved.warnings == usual.warnings


@pytest.mark.parametrize("name", list(Scenario().choice.low.model_dump()))
@pytest.mark.parametrize("value", [0.001, 0.02, 0.5, 0.97, 1])
def test_no_end_that_follows_is_on_the_wrong_side(name, value):
    context = StudyContext("market", {f"choice.{name}": value})
    assert not list(crossed_end_warnings(with_ends(context.scenario, following_ends(context))))


def test_an_end_that_is_given_is_used_and_named_if_it_is_on_the_wrong_side(scenario):
    given = scenario.changed({CONSIDERS: 0.02, "choice.low.considers_at_retirement": 0.10})
    assert ends(given) == pytest.approx((0.10, HIGH))
    warning = f"choice.low.considers_at_retirement = 0.1 is above {CONSIDERS} = 0.02"
    assert warning in " ".join(market(given, threads=1).warnings)


def test_the_ends_of_a_stored_result_go_on_following(usual, moved, tmp_path):
    folder = moved.save(tmp_path / "moved")
    assert ends(folder) == pytest.approx((LOW, HIGH))
    assert ends(load_scenario(folder).changed({CONSIDERS: 0.25})) == (0.10, 0.60)
    assert ends(load_scenario(folder).changed({"choice.low.considers_at_retirement": 0.1}))[0] == 0.1

    path = usual.save(tmp_path / "older") / "run.json"
    record = json.loads(path.read_text())
    del record["arguments"]["following"]
    path.write_text(json.dumps(record))
    assert ends(load_scenario(path).changed({CONSIDERS: 0.02})) == pytest.approx((LOW, HIGH))
