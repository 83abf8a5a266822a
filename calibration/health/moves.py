"""Kinds of move between health states, as `[from, to]` masks."""

import numpy as np

from calibration.health.model import Care
from calibration.infrastructure.arrays import Bools


def deaths(care: tuple[Care, ...]) -> Bools:
    dead: Bools = np.array(care) == Care.DEAD
    return ~dead[:, None] & dead


def onsets(care: tuple[Care, ...]) -> Bools:
    """From needing no care to needing some."""
    setting = np.array(care)
    return np.outer(setting == Care.NONE, np.isin(setting, [Care.AT_HOME, Care.CARE_HOME]))


def care_home_entries(care: tuple[Care, ...]) -> Bools:
    setting = np.array(care)
    return np.outer(setting < Care.CARE_HOME, setting == Care.CARE_HOME)


def worsenings(care: tuple[Care, ...]) -> Bools:
    """To a living state with more care, or to a later one with the same care."""
    severity = np.array(care) * len(care) + np.arange(len(care))
    worse: Bools = severity[:, None] < severity
    return worse & ~deaths(care)


def progressions(care: tuple[Care, ...]) -> Bools:
    """From a state with care to a worse one."""
    in_care: Bools = np.array(care) != Care.NONE
    return worsenings(care) & in_care[:, None]


def recoveries(care: tuple[Care, ...]) -> Bools:
    return worsenings(care).T
