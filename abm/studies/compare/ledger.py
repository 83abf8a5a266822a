"""Who gains and who pays under a reform. Each party is measured from its own flows, and they add to zero."""

from typing import Any

import numpy as np
import pandas as pd

from abm.output.columns import NOMINAL, REAL, Column
from abm.output.measures import PRICE_INDEX, YEAR
from abm.studies.shared.difference import Outcome, headline_mean
from abm.studies.shared.parties import PARTIES
from calibration.infrastructure.arrays import Bools, Floats
from calibration.sampling_error import standard_error

LEDGER_COLUMNS = {
    "year": YEAR,
    "party": Column("", f"{', '.join(PARTIES)}. Households include heirs."),
    "gain": Column(NOMINAL, "Its extra receipts less its extra payments, before any costs of its own."),
    "standard_error": Column(NOMINAL, "Of the gain, from sampling."),
    "price_index": PRICE_INDEX,
    "real_gain": Column(REAL, "The gain in real terms."),
}


def _gains(baseline: Outcome, reform: Outcome) -> dict[str, Floats]:
    """`[year, group]` for each party."""
    return {
        party: np.sum([sign * _more(baseline, reform, name) for name, sign in signs.items()], axis=0) + 0.0
        for party, signs in PARTIES.items()
    }


def _more(baseline: Outcome, reform: Outcome, name: str) -> Floats:
    return reform.measures[name] - baseline.measures[name]


def ledger_table(baseline: Outcome, reform: Outcome) -> pd.DataFrame:
    years, prices = baseline.params["year"], baseline.params["price_index"]
    columns = (
        (years, party, gain.sum(axis=1), standard_error(gain), prices, gain.sum(axis=1) / prices)
        for party, gain in _gains(baseline, reform).items()
    )
    table = pd.concat(pd.DataFrame(dict(zip(LEDGER_COLUMNS, each, strict=True))) for each in columns)
    return table.sort_values("year", kind="stable", ignore_index=True)


def yearly_gains(baseline: Outcome, reform: Outcome, headline: Bools) -> dict[str, Any]:
    """Each party's mean real gain over the headline years, and the parts of the providers'.

    More care is valued at councils' rates before the reform. The rest is price, which is a change
    in those rates, and a change in self-funders' fees or in how many pay them.
    """
    gains, prices = _gains(baseline, reform), baseline.params["price_index"][:, None]
    more_care = _more(baseline, reform, "care_volume") * (1 + baseline.params["council_fee_rise"][:, None])
    rise = (reform.params["council_fee_rise"] - baseline.params["council_fee_rise"])[:, None]
    price, rates = gains["providers"] - more_care, rise * reform.measures["care_volume_at_council_rate"]
    parts = {"more_care": more_care, "price": price, "council_rates": rates, "self_funders": price - rates}
    return {
        table: {name: headline_mean("gain", gain / prices, headline) for name, gain in by_name.items()}
        for table, by_name in (("ledger", gains), ("providers_gain", parts))
    }
