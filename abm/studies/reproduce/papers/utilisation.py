"""The worked cases of benefit utilisation."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from calibration.evidence import Check
from products.utilisation.claims import read_claims
from products.utilisation.experience import Adjudication, experience
from products.utilisation.projection import pool_left
from products.utilisation.rates import rate_table

TITLE = "Benefit utilisation"

_SOURCE = "Bergeson and Emmert (2017)"
_HALF_A_POINT = 0.005
_WEEK = [
    f"2017-06-0{day},2017-06-0{day},0,{cost},home"
    for day, cost in enumerate((150, 0, 100, 150, 0, 100, 0), 1)
]


def _studied(rows: list[str], benefit: float, adjudication: Adjudication | None = None) -> pd.Series:
    """The rates of one claim that starts at home, grouped by that starting setting."""
    with TemporaryDirectory() as folder:
        file = Path(folder, "claims.csv")
        file.write_text("claim_id,start,end,paid,cost,setting\n" + "".join(f"1,{row}\n" for row in rows))
        claims = read_claims(file, benefit, 0.0, adjudication is not None)
    rates = rate_table(experience(claims, adjudication).sum(axis=1), has_settings=True)
    return rates[rates["setting"] == "at_home"].iloc[0]


def checks() -> list[Check]:
    overlap = _studied(["2017-06-01,2017-06-05,600,,home", "2017-06-03,2017-06-10,800,,home"], 150)
    gap = _studied(["2017-06-01,2017-06-04,550,,home", "2017-06-07,2017-06-10,500,,home"], 150)
    stay = [f"2013-01-01,2015-12-31,{75 * 1095},,home", f"2016-01-01,2017-12-30,{100 * 730},,nursing home"]
    transfer = _studied(stay, 100)
    daily, weekly = _studied(_WEEK, 100, "daily"), _studied(_WEEK, 100, "weekly")
    shares = {
        "Overlapping services": (0.93, overlap["utilisation"]),
        "A gap": (0.70, gap["utilisation"]),
        "A gap, days": (0.80, gap["days_utilisation"]),
        "A gap, amount": (0.875, gap["amount_utilisation"]),
        "Transfer, by starting setting": (0.85, transfer["utilisation"]),
        "Daily adjudication": (0.57, daily["utilisation"]),
        "Weekly adjudication": (0.71, weekly["utilisation"]),
        "Daily adjudication, paid": (400, daily["paid"]),
        "Weekly adjudication, paid": (500, weekly["paid"]),
        "Pool of money": (73_000, pool_left(100, 730, 0, 0.75)),
        "Pool left after two years": (18_250, pool_left(100, 730, 730, 0.75)),
    }
    return [Check(name, paper, ours, _HALF_A_POINT, _SOURCE, False) for name, (paper, ours) in shares.items()]
