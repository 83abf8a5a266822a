"""Fits whose maximum likelihood has a closed form."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from abm import calibrate

# statsmodels warns of a curve that meets every point, as these are made to.
pytestmark = pytest.mark.filterwarnings("ignore:Perfect separation", "ignore:divide by zero")


def counts_file(folder, counts, exposure):
    """Deaths in ten-year bands, from that of 70 to 79, whose middle is 75."""
    ages = 70 + 10 * np.arange(len(counts))
    rows = {"age_from": ages, "age_to": ages + 9, "from": "healthy", "to": "dead", "count": counts}
    pd.DataFrame(rows | {"exposure": exposure}).to_csv(folder / "counts.csv", index=False)
    return folder / "counts.csv"


def test_a_level_rate_is_moves_over_exposure(cli, says):
    out = cli("calibrate", "--counts", counts_file(Path(), [30, 70], [1500, 500]), "--degree", 0).out
    says(out, "Figure Target Fitted Difference Moves from healthy to dead, aged 70-79 30 75 +150.0%")
    says(out, "aged 80-89 70 25 -64.3%")
    says(out, "both healthy dead 0 # ± #", np.log(100 / 2000), 100**-0.5)


def test_a_line_through_two_bands_meets_both(cli, says):
    options = (
        "calibrate",
        "--counts",
        counts_file(Path(), [25, 100], [1000, 500]),
        "--degree",
        1,
        "--overwrite",
    )
    out, summary = cli(*options).out, cli(*options, "--json").json()
    expected = [np.log(0.025), 25**-0.5, np.log(0.2 / 0.025), (1 / 25 + 1 / 100) ** 0.5]
    figures = [row[name] for row in summary["coefficients"] for name in ("coefficient", "standard_error")]
    assert figures == pytest.approx(expected, rel=1e-4)
    assert [row["fitted"] for row in summary["fit"]] == pytest.approx([25, 100])
    health = summary["parameters"]["health"]
    assert health["ages"] == [75, 85] and health["transitions"][0]["female"] == pytest.approx(expected[::2])
    says(out, "both healthy dead 1 # ± # # ± #", *expected)


@pytest.mark.parametrize(("select", "needed"), [("bic", np.log(4)), ("lr", 3.8415), ("aicc", 16 - 4)])
@pytest.mark.parametrize(("margin", "degree"), [(0.95, 0), (1.05, 1)])
def test_a_slope_is_kept_if_it_lowers_the_deviance_by_enough(tmp_path, select, needed, margin, degree):
    """Counts on an exact line, so that the deviance of a level rate is all that a slope can gain."""
    shape = np.exp(0.2 * np.arange(4))
    deviance = 2 * shape @ np.log(shape / shape.mean())
    file = counts_file(tmp_path, shape * margin * needed / deviance, 10_000)
    assert calibrate(counts=file, select=select).coefficients.power.max() == degree


@pytest.fixture
def panel(tmp_path):
    """Of 400 people seen at 70, 100 are dead at 72."""
    rows = [(person, 70, "healthy") for person in range(400)]
    rows += [(person, 72, "dead" if person < 100 else "healthy") for person in range(400)]
    pd.DataFrame(rows, columns=["person_id", "age", "state"]).to_csv(tmp_path / "panel.csv", index=False)
    return tmp_path / "panel.csv"


def test_deaths_between_two_waves_are_binomial(panel):
    result = calibrate(panel=panel, degree=0, deaths="interval")
    (ours,), hazard = result.coefficients.itertuples(), -np.log(0.75)
    error = (0.25 * 0.75 / 400) ** 0.5 / (0.75 * hazard)
    assert (ours.coefficient, ours.standard_error) == pytest.approx((np.log(hazard / 2), error), rel=1e-3)
    assert result.fit.iloc[0].tolist() == ["Seen healthy, then dead", 100, pytest.approx(100, rel=1e-3)]


def test_deaths_at_known_ages_give_deaths_over_years_lived(panel):
    assert calibrate(panel=panel, degree=0).coefficients.coefficient[0] == pytest.approx(
        np.log(100 / 800), abs=1e-3
    )
