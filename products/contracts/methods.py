"""The ways of paying for cover."""

from enum import IntEnum


class Method(IntEnum):
    NONE = 0
    REGULAR = 1
    SINGLE = 2
    EQUITY_SHARE = 3
    EQUITY_LOAN = 4
