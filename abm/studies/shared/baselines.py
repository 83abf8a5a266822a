"""A run's first year in the people, fees and prices of 2021-22, when councils' latest returns were made."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from abm.output.columns import Column
from abm.simulation.areas import Areas
from abm.studies.shared.areas import in_areas
from calibration.infrastructure.arrays import Floats, Records
from calibration.population.geography import COUNCILS, REGION_OF
from calibration.population.parameters import Councils
from calibration.sampling_error import ratio

PEOPLE = {2022: 10_629_755, 2024: 10_981_092}  # aged 65+
# Councils' spending at 65+ in 2021-22, £bn. Their unit costs include what the NHS pays them; gross current
# spending does not.
GROSS_SPENDING, NHS_INCOME, CLIENT_CONTRIBUTIONS = 8.292, 1.155, 2.382
_UNIT_COSTS = {
    "residential": (3.44, 747.0),
    "nursing": (1.70, 810.0),
    "at_home": (3.15, 270.0),
}  # £bn, weekly
_COUNCILS_OWN = 1 - NHS_INCOME / (GROSS_SPENDING + NHS_INCOME - CLIENT_CONTRIBUTIONS)

_THEN = "GBP, 2021-22"
BASELINE_COLUMNS = in_areas(
    {
        "people": Column("people aged 65+", "In 2022: the estimate for 2024, less England's growth."),
        "published_clients": Column("people aged 65+", "Long-term clients in March 2022. NHS Digital."),
        "clients": Column("people aged 65+", "The model's, at its first year's rate for each person."),
        "clients_standard_error": Column("people aged 65+", "Its standard error."),
        "published_residents": Column("people aged 65+", "Those clients who are in care homes."),
        "residents": Column("people aged 65+", "The model's."),
        "residents_standard_error": Column("people aged 65+", "Its standard error."),
        "published_net_spending": Column(_THEN, "On those clients, less their charges. NHS Digital."),
        "net_spending": Column(
            _THEN, "The model's, at that year's fees, less the share that the NHS repays across England."
        ),
        "net_spending_standard_error": Column(_THEN, "Its standard error."),
    }
)


def fees_then(params: Records, councils: Councils) -> float:
    """Councils' unit costs in 2021-22 over those of these parameters, weighted by their spending then."""
    people = councils.column("people")
    ours = {
        kind: np.average(params[f"{kind}_council_rate"][REGION_OF], weights=people) for kind in _UNIT_COSTS
    }
    ours["nursing"] -= params["nhs_nursing_payment"]
    volume = sum(spent * ours[kind] / cost for kind, (spent, cost) in _UNIT_COSTS.items())
    return float(sum(spent for spent, _ in _UNIT_COSTS.values()) / volume) if volume else np.nan


def clients_at_home(measures: Mapping[str, Floats]) -> Floats:
    """Councils count those whose care they arrange, even at the client's whole cost."""
    return measures["supported_at_home"] + measures["full_cost_clients_at_home"]


def published(areas: Areas, councils: Councils, name: str) -> Floats:
    """Each area's total. A council that made no return counts at the rate of the rest of its region."""
    within = np.array(
        [[area.code == each.code or area.name == each.region for each in COUNCILS] for area in areas.each]
    )
    figures, people = councils.column(name), councils.column("people")
    covered = within @ (people * np.isfinite(figures))
    scale = np.divide(within @ people, covered, out=np.full(len(covered), np.nan), where=covered > 0)
    return np.asarray(within @ np.nan_to_num(figures) * scale)


def baseline_table(
    areas: Areas, councils: Councils, by_area: Mapping[str, Floats], params: Records
) -> pd.DataFrame:
    """`by_area` are a run's measures `[year, area, group]`, and `params` those of its years."""
    first = {name: values[0] for name, values in by_area.items()}
    people = published(areas, councils, "people") * PEOPLE[2022] / PEOPLE[2024]
    table = pd.DataFrame(areas.each).assign(people=people)
    for name, ours in (
        ("clients", clients_at_home(first) + first["supported_in_care_home"]),
        ("residents", first["supported_in_care_home"]),
        ("net_spending", first["council_paid"] * fees_then(params[0], councils) * _COUNCILS_OWN),
    ):
        table[f"published_{name}"] = published(areas, councils, name)
        table[name], table[f"{name}_standard_error"] = (
            people * np.array(list(map(ratio, ours, first["people"]))).T
        )
    return table
