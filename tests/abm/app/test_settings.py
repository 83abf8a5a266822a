import shlex
import socket
import tomllib

import pytest

from abm.app.controls import label_of
from abm.app.settings import Settings
from abm.app.tabs import ACTUARY, ANALYST, PERSON, STRATEGIST, TABS
from abm.scenario.policy.presets import presets
from abm.scenario.reforms import named_reforms
from abm.scenario.schema import Scenario
from abm.studies.shared.case import Case

CAP, LOWER, UPPER = (
    f"policy.{name}" for name in ("lifetime_cap", "lower_capital_limit", "upper_capital_limit")
)
SLIDERS = [pytest.param(tab, each, id=f"{tab.study}-{each.name}") for tab in TABS for each in tab.sliders]


def test_a_preset_sets_the_policy_sliders_and_leaves_the_rest():
    moved = Settings.opening(STRATEGIST).with_value("insurer.loading", 0.5).with_value(CAP, 10_000)
    plan = moved.with_preset("england-2021-plan")
    assert plan.value(CAP) == round(86_000 * 1.051 * 1.0412 * 1.0373)
    assert plan.request().command() == (
        "ltcsim market --reform england-2021-plan --years 1 --people 10000 --set insurer.loading=0.5"
    )


def test_the_limits_never_cross():
    plan = Settings.opening(ANALYST)
    assert dict(plan.with_value(UPPER, 5_000).request().changes) == {
        "lower_capital_limit": 5_000, "upper_capital_limit": 5_000,
    }  # fmt: skip
    assert plan.with_value(LOWER, 30_000).value(UPPER) == plan.value(UPPER)
    assert plan.with_preset("england").with_value(LOWER, 30_000).value(UPPER) == 30_000


def test_a_cap_of_nothing_is_no_cap_and_a_slider_put_back_is_no_change():
    plan = Settings.opening(ANALYST)
    assert plan.with_value(CAP, 0).request().changes == (("lifetime_cap", "none"),)
    assert not plan.with_preset("england").with_value(CAP, 50_000).with_value(CAP, 0).request().has_reform


def test_the_map_by_council_has_the_default_sample_until_a_control_moves():
    councils = Settings.opening(ANALYST).with_map("council")
    assert councils.request().command() == (
        "ltcsim compare --reform england-2021-plan --by council --years 10 --no-range"
    )
    for moved in (councils.with_value(CAP, 50_000), councils.with_preset("wales")):
        assert "--by region --years 10 --people 20000" in moved.request().command()


def test_one_council_takes_the_place_of_the_map():
    one = Settings.opening(ANALYST).with_value("population.council", "Isle of Wight")
    words = shlex.split(one.request().command())
    assert words[-2:] == ["--council", "Isle of Wight"] and "--by" not in words
    assert one.with_value("population.council", None) == Settings.opening(ANALYST)


@pytest.mark.parametrize(("tab", "slider"), SLIDERS)
def test_both_ends_of_a_slider_are_valid_and_reach_the_command_and_the_file(tab, slider):
    for end in (slider.least, slider.most):
        request = Settings.opening(tab).with_value(slider.name, end).request()
        scenario = Scenario().changed(dict(request.keys))
        for reform in named_reforms(scenario, request.preset or (), dict(request.changes)):
            scenario = reform.applied_to(scenario)
        saved, but_steps = Scenario(**tomllib.loads(request.toml())), {"policy": {"reforms"}}
        assert saved.model_dump(exclude=but_steps) == scenario.model_dump(exclude=but_steps)
        assert saved.policy.timeline(2026)[1:] == scenario.policy.timeline(2026)[1:]
    if slider.name.startswith("policy."):
        rules, name = scenario.policy.in_force(2026), slider.name.removeprefix("policy.")
        assert getattr(rules, name) == end and f"--change {name}={end}" in request.command()
    elif slider.name in Case.model_fields:
        assert getattr(Case.parse(dict(request.case)), slider.name) == end
        assert f"--{slider.name} {end}" in request.command()
    else:
        assert scenario.get(slider.name) == end
        assert any(
            each in request.command() for each in (f"--set {slider.name}={end}", f"--sales-years {end}")
        )


def test_every_preset_lies_within_the_sliders():
    for preset in presets():
        settings = Settings.opening(ANALYST).with_preset(preset)
        for slider in ANALYST.sliders:
            value = settings.value(slider.name)
            assert value == "none" or slider.least <= value <= slider.most, (preset, slider.name)


def test_labels_give_each_value_in_its_unit():
    def labels(tab):
        return [label_of(each, Settings.opening(tab)).partition(": ")[2] for each in tab.sliders]

    assert labels(ANALYST) == ["£97,620", "£108,004", "£21,601", "£31.80 a week", "0%", "0%", "0%"]
    assert labels(STRATEGIST) == ["£25,000 a year", "£10,000 a year", "20%", "none", "0%"]
    assert labels(ACTUARY)[3:] == ["4% a year", "100% of the usual", "1 year"]
    assert labels(PERSON)[:4] == ["£300 a week", "£60,000", "£200,000", "182 weeks"]


def test_a_persons_command_and_scenario_give_their_figures(cli, tmp_path):
    settings = Settings.opening(PERSON).with_value("partner", True).with_value("setting", "nursing_home")
    request = settings.with_value(CAP, 20_000).request()
    paid = request.run().summary["reforms"][0]["person_paid"]
    assert cli(*shlex.split(request.command())[1:], "--json").json()["reforms"][0]["person_paid"] == paid
    (tmp_path / "scenario.toml").write_text(request.toml())
    advised = request.toml().splitlines()[0].partition("ltcsim")[2]
    assert cli(*shlex.split(advised), "--json").json()["person_paid"] == paid


def test_a_port_in_use_is_refused(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ended = cli("app", "--port", taken.getsockname()[1], "--no-browser")
    assert ended.code == 2 and "--port" in ended.err
