"""A user's interest-rate curve."""

from functools import lru_cache

import numpy as np
import pandas as pd

from calibration.economy.bank_curve import read_bank_curve
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.stated_measures import OtherMeasure, check_measure
from calibration.infrastructure.files.tables import InputColumn, read_tallied, unique
from calibration.infrastructure.inputs import read_input

_LOWEST, _HIGHEST = -0.2, 0.3
_HIGHEST_LIKELY = 0.12  # 0.25 is more likely a quarter of one per cent than 25%
_COLUMNS = (
    InputColumn("term", aliases=("maturity", "years", "tenor"), minimum=0, maximum=200, unit="years"),
    InputColumn(
        "rate",
        "share",
        aliases=("spot", "spot_rate", "yield"),
        minimum=_LOWEST,
        maximum=_HIGHEST,
        unit="per year",
    ),
)
_LONG_TERM = 60  # years
_OFTEN = r"(continuous(ly)?|(semi|half)[- ]?(annual(ly)?|yearly)|daily|monthly|quarterly)"
_LINKED = r"(index|inflation)[- ]linked"
_OTHER_RATES = (
    OtherMeasure(
        "rates that are not compounded annually",
        says=rf"{_OFTEN}[- ]compound|compound(ed|ing):? {_OFTEN}|\(continuous\)|cont\.? comp"
        "|forces? of interest",
        hints=r"continuous|(semi|half)[- ]?(annual|yearly)(?!(ly)? coupon)",
        wanted=r"(?<!semi[- ])\bannual(ly)?[- ]compound|compound(ed|ing):? annual",
    ),
    OtherMeasure(
        "real rates or inflation",
        says=rf"\b(real|{_LINKED}( gilts?)?) (spot|zero|yield|rate|interest|term|curve)|\(real\)"
        rf"|(on|from) {_LINKED}|implied inflation|net of (\w+ )?(inflation|cpi|rpi)",
        hints=rf"{_LINKED}|\blinkers\b",
        wanted="nominal",
    ),
    OtherMeasure(
        "forward rates",
        says=r"(?<!ultimate )(?<!from )\bforwards?( rate| curve|$)",
        hints=r"(?<!ultimate )\bforward",
        wanted="spot|zero",
    ),
    OtherMeasure(
        "par yields", says=r"\bpar (yield|rate|curve)", hints="redemption yield|swap rate", wanted="spot|zero"
    ),
)
_NEEDED = "Nominal spot rates, annually compounded, are needed."


def read_forward_rates(path: str, years: int) -> Floats:
    """The rate earned in each of `years`, from annually compounded spot rates by term in years.

    The forward rate is constant between terms, and the last one goes on for ever.
    """
    curve = _spot_rates(path, read_input(path))
    terms = np.append(0.0, curve["term"])
    growth = terms * np.append(0.0, np.log1p(curve["rate"]))
    forwards = np.diff(growth) / np.diff(terms)
    wild = ~((forwards >= np.log1p(_LOWEST) - 1e-12) & (forwards <= np.log1p(_HIGHEST) + 1e-12))
    if wild.any():
        place = int(wild.argmax())
        raise InputError(
            f"{path}, row {curve.index[place]}: the rates at terms {terms[place]:g} and {terms[place + 1]:g} "
            f"imply a forward rate outside {_LOWEST:.0%} to {_HIGHEST:.0%}. Check them."
        )
    time = np.arange(years + 1.0)
    yearly: Floats = np.interp(time, terms, growth) + forwards[-1] * np.maximum(time - terms[-1], 0)
    return np.expm1(np.diff(yearly))


@lru_cache(maxsize=4)
def _spot_rates(path: str, contents: bytes) -> pd.DataFrame:
    """Each `term` and its annually compounded `rate`. A run asks often, and a workbook is slow to open."""
    curve = read_bank_curve(path, contents)
    if curve is None:
        curve, tally = read_tallied(path, _COLUMNS, checks=[unique("term")])
        check_measure(path, tally, curve.attrs["titles"], _OTHER_RATES, _NEEDED)
        if curve["term"].max() >= _LONG_TERM and not (curve["term"][curve["term"] >= 12] % 6).any():
            tally.doubt("Its terms look like months, but were read as years. Months need 'term (months)'.")
        tally.leave_out(curve.index[curve["term"] == 0], "a term of 0, over which nothing is earned")
        if (highest := curve["rate"].max()) > _HIGHEST_LIKELY:
            tally.doubt(f"Its rates reach {highest:.0%} a year. A rate in per cent needs its % sign.")
    curve = curve[curve["term"] > 0].sort_values("term")
    if curve.empty:
        raise InputError(f"{path} has no rate for a term above 0.")
    return curve
