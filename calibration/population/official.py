"""The official tables that the population is fitted to."""

from io import StringIO
from pathlib import Path

import pandas as pd

from calibration.inputs import read_text


def official_table(folder: Path, name: str) -> pd.DataFrame:
    """One table of the folder."""
    return pd.read_csv(StringIO(read_text(folder / name)))
