"""Who pays for care in a run's first year, put in the people, fees and prices of the published figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from abm.studies.shared.baselines import (
    CLIENT_CONTRIBUTIONS,
    GROSS_SPENDING,
    NHS_INCOME,
    PEOPLE,
    clients_at_home,
    fees_then,
)
from abm.studies.shared.difference import Outcome
from calibration.economy.cpi import price_ratio
from calibration.evidence import FITTED, NOT_FITTED, PARTLY_FITTED, Check
from calibration.health.targets import CENSUS, COUNCILS, RESIDENTS_65_PLUS, TOLERANCE
from calibration.infrastructure.arrays import Floats
from calibration.population.parameters import Councils
from calibration.sampling_error import ratio

FITTED_TOLERANCE = 0.05
_ADMISSIONS_TOLERANCE = 0.2
_SPENDING = GROSS_SPENDING + NHS_INCOME
_WITH_THE_NHS = f"{COUNCILS}, with income from the NHS"

Estimate = tuple[float, float]  # with its standard error
Row = tuple[str, Check, float]


@dataclass(frozen=True)
class Funding:
    run: Outcome
    inflation: float
    councils: Councils

    def rows(self) -> Iterator[Row]:
        first = self._first
        gross = first["council_paid"] + first["client_contributions"]
        yield self.clients_at_home()
        yield self.inheritance_tax()
        ours, error = self._of_england(first["self_funding_at_home"])
        source = "ONS, 2021-22, which expects its count to be low; the trade body gives 150,000 for the UK"
        yield (
            PARTLY_FITTED,
            Check.in_range("Self-funders at home", ours, 81_000, (80_000, 130_000), source),
            error,
        )
        for use, figure, published, (ours, error), tolerance, source in (
            (
                FITTED, "Share of 65+ in care homes, as simulated", RESIDENTS_65_PLUS,
                ratio(first["care_home"], first["people"]), FITTED_TOLERANCE, CENSUS,
            ),
            (
                PARTLY_FITTED, "Council-supported residents", 136_700,
                self._of_england(first["supported_in_care_home"]), TOLERANCE, COUNCILS,
            ),
            (
                PARTLY_FITTED, "Councils' gross spending, £bn", _SPENDING,
                self._of_england(gross * self.fees_then / 1e9), TOLERANCE, _WITH_THE_NHS,
            ),
            (
                PARTLY_FITTED, "Clients' share of that", CLIENT_CONTRIBUTIONS / _SPENDING,
                ratio(first["client_contributions"], gross), TOLERANCE, _WITH_THE_NHS,
            ),
            (
                NOT_FITTED, "Share of councils' clients at home who pay the full cost", 44_770 / 359_795,
                ratio(first["full_cost_clients_at_home"], clients_at_home(self._first)), TOLERANCE,
                f"{COUNCILS}, for clients in any setting",
            ),
            (
                NOT_FITTED, "Self-funders' share of residents", 0.489,
                ratio(first["self_funding_in_care_home"], first["care_home"]), TOLERANCE,
                "ONS, Care homes and estimating the self-funding population, 2022-23",
            ),
            (
                NOT_FITTED, "Councils' new long-term admissions to care homes, a year", 65_060,
                self._of_england(first["council_admissions"], 2024), _ADMISSIONS_TOLERANCE,
                "DHSC, Adult Social Care Outcomes Framework, 2024-25",
            ),
        ):  # fmt: skip
            yield use, Check(figure, published, ours, tolerance, source), error

    def clients_at_home(self) -> Row:
        ours, error = self._of_england(clients_at_home(self._first))
        return FITTED, Check("Council clients at home", 223_035, ours, FITTED_TOLERANCE, COUNCILS), error

    def inheritance_tax(self) -> Row:
        """England's older people should pay most of the UK's, but not all."""
        prices = price_ratio(int(self.run.params["year"][0]), 2022, self.inflation)
        ours, error = self._of_england(self._first["inheritance_tax"] * prices / 7.1e9)
        source = "HMRC's £7.1bn in 2022-23; that 80% of it comes from England's over-65s is assumed"
        return (
            FITTED,
            Check.in_range("Inheritance tax, share of the UK's", ours, 0.8, (0.65, 0.95), source),
            error,
        )

    @cached_property
    def fees_then(self) -> float:
        return fees_then(self.run.params[0], self.councils)

    @cached_property
    def _first(self) -> dict[str, Floats]:
        return {name: values[0] for name, values in self.run.measures.items()}

    def _of_england(self, totals: Floats, year: int = 2022) -> Estimate:
        return ratio(totals, self._first["people"] / PEOPLE[year])
