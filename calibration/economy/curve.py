"""A user's interest-rate curve."""

import numpy as np

from calibration.arrays import Floats
from calibration.errors import InputError
from calibration.files.tables import Column, read_table, unique

_LOWEST, _HIGHEST = -0.2, 0.3
_COLUMNS = (
    Column("term", aliases=("maturity", "years", "tenor"), minimum=0.01, maximum=200),
    Column("rate", "share", aliases=("spot", "spot_rate", "yield"), minimum=_LOWEST, maximum=_HIGHEST),
)


def read_forward_rates(path: str, years: int) -> Floats:
    """The rate earned in each of `years`, from annually compounded spot rates by term in years.

    The forward rate is constant between terms, and the last one goes on for ever.
    """
    curve = read_table(path, _COLUMNS, checks=[unique("term")]).sort_values("term")
    terms = np.append(0.0, curve["term"])
    growth = terms * np.append(0.0, np.log1p(curve["rate"]))
    forwards = np.diff(growth) / np.diff(terms)
    wild = (forwards < np.log1p(_LOWEST) - 1e-12) | (forwards > np.log1p(_HIGHEST) + 1e-12)
    if wild.any():
        place = int(wild.argmax())
        raise InputError(
            f"{path}, row {curve.index[place]}: the rates at terms {terms[place]:g} and {terms[place + 1]:g} "
            f"imply a forward rate outside {_LOWEST:.0%} to {_HIGHEST:.0%}. Check them."
        )
    time = np.arange(years + 1.0)
    yearly: Floats = np.interp(time, terms, growth) + forwards[-1] * np.maximum(time - terms[-1], 0)
    return np.expm1(np.diff(yearly))
