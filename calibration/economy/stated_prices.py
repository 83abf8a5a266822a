"""Bringing a file's amounts from the prices that its titles state to those of the defaults."""

import re

from calibration.economy.cpi import FIRST_PRICE_YEAR, price_ratio
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.settings import PRICE_YEAR

_YEAR = re.compile(r"(?<![£\w])((?:19|20)\d\d)(?:[-/–]\d\d(?:\d\d)?)?\b( prices)?", re.IGNORECASE)


def price_factor(tally: Tally, titles: str) -> float:
    """What to multiply amounts by. A year that is not called that of the prices is only warned of."""
    mentions = list(_YEAR.finditer(titles))
    priced = [each for each in mentions if each[2]]
    years = {int(each[1]) for each in priced or mentions}
    if not years or PRICE_YEAR in years:
        return 1.0
    named, wanted = (priced or mentions)[0][0], f"{PRICE_YEAR}-{(PRICE_YEAR + 1) % 100:02} prices"
    if priced and len(years) == 1 and FIRST_PRICE_YEAR <= (year := min(years)) < PRICE_YEAR:
        factor = price_ratio(year, PRICE_YEAR, 0.0)
        tally.doubt(
            f"Its amounts in {named} were raised by {factor - 1:.1%} to {wanted}, by consumer prices."
        )
        return factor
    advice = "" if priced else f" To have an earlier year's converted, title it as 'in {named} prices'."
    tally.doubt(f"It mentions {named}, but its amounts were read as in {wanted}.{advice}")
    return 1.0
