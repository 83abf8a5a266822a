"""Large input files, made up for timing. Give the folder to write them in."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

ROWS = 1_000_000


def policies(random: np.random.Generator) -> pd.DataFrame:
    method = random.choice(["regular", "single", "equity_share", "equity_loan"], ROWS)
    home = random.uniform(1e5, 8e5, ROWS).round()
    return pd.DataFrame(
        {
            "policy_id": np.arange(ROWS),
            "sex": random.choice(["M", "F"], ROWS),
            "issue_year": random.integers(2012, 2026, ROWS),
            "issue_age": random.integers(60, 81, ROWS),
            "method": method,
            "state": random.choice(["healthy", "care_at_home"], ROWS, p=[0.95, 0.05]),
            "premium": np.where(method == "regular", random.uniform(1e3, 4e3, ROWS).round(2), np.nan),
            "equity_share": np.where(
                method == "equity_share", random.uniform(0.05, 0.3, ROWS).round(3), np.nan
            ),
            "loan": np.where(
                method == "equity_loan", (home * random.uniform(0.05, 0.5, ROWS)).round(), np.nan
            ),
            "home": home,
        }
    )


def claims(random: np.random.Generator) -> pd.DataFrame:
    rows = np.arange(ROWS)
    start = np.datetime64("2015-01-01") + random.integers(0, 2000, ROWS // 20).repeat(20) + rows % 20 * 30
    end = start + random.integers(10, 35, ROWS)
    return pd.DataFrame(
        {"claim_id": rows // 20, "start": start, "end": end, "paid": random.uniform(500, 3000, ROWS).round(2)}
    )


def people(random: np.random.Generator) -> pd.DataFrame:
    rows = np.arange(ROWS)
    return pd.DataFrame(
        {
            "person_id": rows,
            "household_id": np.where(rows < 0.6 * ROWS, rows // 2, rows),
            "age": random.integers(65, 96, ROWS),
            "sex": np.where(rows % 2, "F", "M"),
            "state_pension": random.uniform(8e3, 13e3, ROWS).round(),
            "private_pension": random.lognormal(8.5, 1, ROWS).round(),
            "savings": random.lognormal(10, 1.5, ROWS).round(),
            "home": random.lognormal(12, 0.5, ROWS).round(),
        }
    )


if __name__ == "__main__":
    for make in (policies, claims, people):
        make(np.random.default_rng(0)).to_csv(Path(sys.argv[1], f"{make.__name__}.csv"), index=False)
