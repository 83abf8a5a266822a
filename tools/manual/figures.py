"""The tables and charts of the model's own figures, other than those of `validate`."""

from typing import Any

import abm
from abm.charts import cost_by_year
from abm.present import style
from abm.present.formats import INTERVAL
from abm.scenario.policy.presets import presets
from abm.studies.compare.charts import maps
from calibration.health.model import FEMALE
from calibration.health.presets import health_model
from calibration.health.stays import STAYS
from tools.manual.pages import DOCS, table, write_part

_YEARS_SHOWN = (2, 5, 10)
# Yearly costs need neither the range nor a large cohort to follow for life.
_YEARLY_ONLY = {"compare.range": False, "compare.cohort_people": 1_000}
_LESS_PERSONAL_CARE = 0.1


def preset_costs() -> None:
    keys, usual = _YEARLY_ONLY | {"years": max(_YEARS_SHOWN)}, abm.Scenario()
    names = [name for name in presets() if name != usual.policy.preset]
    found = abm.compare(keys, names).summary["reforms"]
    rows = [[f"`{name}`", *_yearly_costs(reform)] for name, reform in zip(names, found, strict=True)]
    share = usual.care.personal_care_share - _LESS_PERSONAL_CARE
    (less,) = abm.compare(keys | {"care.personal_care_share": share}, "free-personal-care").summary["reforms"]
    rows.insert(
        names.index("free-personal-care") + 1,
        [f"The same, if only {share:.0%} of care at home is personal care", *_yearly_costs(less)],
    )
    headings = ("Preset", *(f"Year {year}" for year in _YEARS_SHOWN))
    write_part(DOCS / "policy.md", "presets", table(headings, rows, figures=range(1, len(headings))))


def _yearly_costs(reform: dict[str, Any]) -> list[str]:
    years = (reform["cost_by_year"][year - 1] for year in _YEARS_SHOWN)
    return [
        f"{year['real_difference'] / 1e9:z.2f} ± {INTERVAL * year['real_standard_error'] / 1e9:.2f}"
        for year in years
    ]


def care() -> None:
    write_part(DOCS / "care.md", "stays", _stays())
    write_part(DOCS / "care.md", "response", _response())


def _stays() -> str:
    scenario = abm.Scenario()
    model = health_model(scenario.health)
    rates = model.table(scenario.start_year, 1)[0][FEMALE, 85]
    stays = [model.states.index(stay) for stay in STAYS]
    shares, deaths = rates[0, stays] / rates[0, stays].sum(), rates[stays, model.states.index("dead")]
    return table(
        ("Stay", "Share of entrants", "Death rate a year, for a woman of 85"),
        (
            (name, f"{share:.1%}", f"{death:.2f}")
            for name, share, death in zip(("Short", "Residential", "Nursing"), shares, deaths, strict=True)
        ),
        figures=(1, 2),
    )


def _response() -> str:
    keys, free = _YEARLY_ONLY | {"years": 1, "population.people": 1_000_000}, 0.1
    first_year = abm.compare(keys, {"free_care_at_home": free}).difference.set_index("measure")
    paid, own = first_year.loc["paid_care_at_home"], first_year.loc["self_funding_at_home"]
    more, spread = paid["difference"], INTERVAL * paid["standard_error"]
    rows = [["More people with paid care at home", f"{round(more, -2):,.0f} ± {round(spread, -2):,.0f}"]]
    for among, people in (("everyone with paid care", paid["baseline"]), ("self-funders", own["baseline"])):
        elasticity = f"−{more / people / free:.2f} ± {spread / people / free:.2f}"
        rows.append([f"Price elasticity, over {among} at home", elasticity])
    return table(("If a tenth of care at home were free", "First year"), rows, figures=[1])


def reform_chart() -> None:
    reforms = ["england-2021-plan", "dilnot-2011", "free-personal-care"]
    result = abm.compare(_YEARLY_ONLY, reforms, from_year=2027)
    style.save(cost_by_year(result), DOCS / "reform-costs.png", dots=110)


def council_map() -> None:
    keys = _YEARLY_ONLY | {"output.by": "council", "years": 11}
    result = abm.compare(keys, "england-2021-plan", from_year=2027)
    style.save(next(maps(result)), DOCS / "council-costs.png", dots=110)
