"""However mortality is supplied, it is checked by the life expectancy that it implies."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import abm
from calibration import InputError
from calibration.health.parameters import england_parameters

AGES = np.arange(60, 116)
FORCE = 0.012 * np.exp(0.1 * (AGES + 0.5 - 65))  # near that of England's men


def life_table(folder, multiple):
    chances = -np.expm1(-np.minimum(multiple * FORCE, 20))
    pd.DataFrame({"age": AGES, "male": chances, "female": chances}).to_csv(
        path := folder / "a.csv", index=False
    )
    return {"health.life_table": str(path)}


def moves(name, figures, **others):
    rows = [
        pd.DataFrame({"age": AGES, "from": source, "to": "dead", name: figures, **others})
        for source in ("healthy", "care home")
    ]
    return pd.concat([*rows, rows[0].assign(to="care home", **{name: figures[0]})])


def transitions(folder, multiple):
    moves("intensity", multiple * FORCE).assign(age=lambda rows: rows.age + 0.5).to_csv(
        path := folder / "a.csv", index=False
    )
    return {"health.transitions": str(path)}


def parameters(folder, multiple):
    health, curve = england_parameters().model_dump(mode="json"), [np.log(0.012 * multiple) + 1, 1]
    health["mortality"]["log_force"] = {"male": curve, "female": curve}
    (path := folder / "a.json").write_text(json.dumps({"health": health}))
    return {"health.file": str(path)}


def warned_of(result):
    return [
        float(years) for years in re.findall(r"life expectancy at 65 of (\S+)", " ".join(result.warnings))
    ]


def gompertz_years(multiple):
    years = np.arange(0.005, 51, 0.01)
    return 0.01 * np.exp(-0.12 * multiple * np.expm1(0.1 * years)).sum()


@pytest.mark.parametrize("source", [life_table, transitions, parameters])
def test_rates_for_five_years_or_a_month_get_a_warning_and_those_in_per_cent_are_refused(tmp_path, source):
    assert warned_of(abm.quote(source(tmp_path, 1), age=70)) == []
    for multiple in (5, 1 / 12):
        found = warned_of(abm.quote(source(tmp_path, multiple), age=70))
        assert found == pytest.approx([gompertz_years(multiple)], abs=0.06)
    with pytest.raises(InputError, match=r"life expectancy at 65 of 0\.8"):
        abm.quote(source(tmp_path, 100), age=70)


def test_a_fit_to_exposure_in_the_wrong_unit_is_found_out(tmp_path):
    def fitted(multiple):
        moves("count", 1000 * FORCE, exposure=1000 / multiple).to_csv(tmp_path / "a.csv", index=False)
        return abm.calibrate(counts=tmp_path / "a.csv", degree=1)

    assert warned_of(fitted(1)) == []
    assert warned_of(fitted(1 / 12)) == pytest.approx([gompertz_years(1 / 12)], abs=2)
    with pytest.raises(InputError, match="life expectancy"):
        fitted(100)
