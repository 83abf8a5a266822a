import json

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from scipy.linalg import expm

from abm import Scenario, calibrate, run
from calibration import InputError
from calibration.health.kolmogorov import prevalence
from calibration.health.measures import life_expectancy
from calibration.health.model import with_diagonal
from calibration.health.parameters import england_parameters, read_parameters
from calibration.health.presets import health_model
from calibration.health.settings import HealthSettings
from calibration.population.parameters import shipped_parameters

STATES = np.array(["healthy", "care at home", "care home", "dead"])
# The log of each intensity at 75, and its rise over ten years.
KNOWN = {
    (0, 1): (-3.0, 0.6),
    (0, 3): (-3.8, 0.9),
    (1, 0): (-1.8, -0.3),
    (1, 2): (-2.0, 0.3),
    (1, 3): (-2.3, 0.5),
    (2, 3): (-1.2, 0.3),
}
AGES = np.arange(101)


def known(age):
    rates = np.zeros((*np.shape(age), 4, 4))
    for move, (level, slope) in KNOWN.items():
        rates[..., *move] = np.exp(level + slope * (np.asarray(age) - 75) / 10)
    return with_diagonal(rates)


def chances(sex, heavier=1.0):
    return -np.expm1(-heavier * (3e-5 if sex == "male" else 2e-5) * 1.1 ** (AGES + 0.5))


def model(**keys):
    return health_model(
        HealthSettings(
            **{
                name: str(value) if name in ("file", "transitions", "life_table") else value
                for name, value in keys.items()
            }
        )
    )


@pytest.fixture
def life_table(tmp_path):
    rows = [
        pd.DataFrame({"period": "2021-2023", "sex": sex, "age": AGES, "qx": chances(sex)})
        for sex in ("male", "female")
    ]
    pd.concat(rows).to_csv(tmp_path / "lives.csv", index=False)
    return tmp_path / "lives.csv"


def test_a_life_table_sets_overall_mortality(life_table):
    force = 2e-5 * 1.1 ** np.arange(65.005, 116, 0.01)
    assert life_expectancy(model(life_table=life_table), 65, 2022)[1] == pytest.approx(
        np.exp(-0.01 * force.cumsum()).sum() * 0.01, abs=0.05
    )


def test_the_ons_workbook_and_a_column_for_each_sex_read_as_the_tidy_table(life_table, tmp_path):
    book = Workbook()
    book.active.append(["Contents"])
    for period, heavier in (("2021-2023", 1.0), ("2020-2022", 1.5)):
        sheet = book.create_sheet(period)
        sheet.append([f"National Life Tables, England, based on data for the years {period}"])
        sheet.append(["This worksheet contains two tables."])
        sheet.append(["Males", *[None] * 6, "Females"])
        sheet.append(["age", "mx", "qx", "lx", "dx", "ex", None] * 2)
        for age in AGES.tolist():
            sheet.append(
                [
                    cell
                    for sex in ("male", "female")
                    for cell in (age, 0.1, chances(sex, heavier)[age], 1, 1, 1, None)
                ]
            )
    book.save(tmp_path / "ons.xlsx")
    pd.DataFrame({"Age": AGES, "Men": chances("male"), "Women": chances("female")}).to_csv(
        tmp_path / "wide.csv", sep=";", decimal=",", index=False
    )
    clean = model(life_table=life_table).table(2026, 1)
    assert np.allclose(model(life_table=tmp_path / "ons.xlsx").table(2026, 1), clean)
    assert np.allclose(model(life_table=tmp_path / "wide.csv", life_table_period=2022).table(2026, 1), clean)
    assert (
        model(life_table=tmp_path / "ons.xlsx", life_table_period="2020-22").table(2026, 1)[0, 0, 70, 0, -1]
        > 1.3 * clean[0, 0, 70, 0, -1]
    )
    with pytest.raises(InputError, match="It has: 2020-2022, 2021-2023"):
        model(life_table=tmp_path / "ons.xlsx", life_table_period="1990-1992")


def test_a_life_table_with_a_gap_is_refused(life_table):
    pd.read_csv(life_table).query("age != 77").to_csv(life_table, index=False)
    with pytest.raises(InputError, match="no qx for males aged 77"):
        model(life_table=life_table)


def moves_file(path, name, table, states=STATES):
    rows = [
        (age, states[a], states[b], table(age)[a, b])
        for age in range(60, 111)
        for a in range(3)
        for b in range(4)
    ]
    pd.DataFrame(rows, columns=["age", "from", "to", name]).to_csv(path, index=False)
    return path


def test_intensities_and_yearly_matrices_give_the_same_model(tmp_path):
    ages = np.array([70.5, 85.5])
    for name, table in (("intensity", known), ("probability", lambda age: expm(known(age + 0.5)))):
        own = model(transitions=moves_file(tmp_path / f"{name}.csv", name, table))
        assert np.allclose(own.intensities(0, ages, 2026), known(ages), rtol=2e-3, atol=1e-9)


def test_a_model_with_its_own_state_names_runs_once_their_care_is_given(tmp_path):
    file = str(moves_file(tmp_path / "own.csv", "intensity", known, ["well", "frail", "very frail", "dead"]))
    with pytest.raises(InputError, match="the care that 'frail' calls for is not known"):
        model(transitions=file)
    health = {"transitions": file, "at_home_states": ["frail", "very frail"]}
    years = run(Scenario(years=2, population={"people": 2000}, health=health)).years
    assert (years.care_home == 0).all() and (years.care_at_home > 0).all()


@pytest.mark.parametrize("select", ["aicc", "bic", "lr"])
def test_counts_recover_known_intensities_and_their_degree(tmp_path, select):
    random = np.random.default_rng(3)
    rows = [
        (age, STATES[a], STATES[b], random.poisson(5000 * known(age + 0.5)[a, b]), 5000)
        for age in range(60, 100)
        for a, b in KNOWN
    ]
    pd.DataFrame(rows, columns=["age", "from", "to", "count", "exposure"]).to_csv(
        tmp_path / "counts.csv", index=False
    )
    result = calibrate(counts=tmp_path / "counts.csv", select=select, out=tmp_path / "fit.json")
    assert result.coefficients.groupby(["from", "to"]).power.max().median() == 1
    assert np.allclose(model(file=tmp_path / "fit.json").intensities(1, 80, 2026), known(80.0), rtol=0.05)


@pytest.mark.parametrize("deaths", ["exact", "interval"])
def test_a_panel_at_uneven_intervals_recovers_known_intensities(tmp_path, deaths):
    random, people, step = np.random.default_rng(4), 8000, 1 / 96
    age, state = random.uniform(62, 88, people), random.choice(3, people, p=[0.8, 0.15, 0.05])
    due, rows, ended = age.copy(), [], np.zeros(people, bool)
    for _ in range(int(10 / step)):
        seen = ~ended & ((age >= due) | ((state == 3) & (deaths == "exact")))
        rows.append(
            pd.DataFrame({"person_id": np.flatnonzero(seen), "age": age[seen], "state": STATES[state[seen]]})
        )
        due[seen] += random.uniform(0.5, 3.5, seen.sum())
        ended |= seen & (state == 3)
        moves = (known(age)[np.arange(people), state] * step + np.eye(4)[state]).cumsum(axis=1)
        age, state = age + step, (random.random(people)[:, None] > moves[:, :3]).sum(axis=1)
    pd.concat(rows).to_csv(tmp_path / "panel.csv", index=False)
    found = (
        calibrate(panel=tmp_path / "panel.csv", deaths=deaths)
        .coefficients.set_index(["from", "to"])
        .sort_index()
    )
    for move, truth in KNOWN.items():
        terms = found.loc[tuple(STATES[state].replace(" ", "_") for state in move)]
        assert (abs(terms.coefficient - np.array(truth)) < 4 * terms.standard_error).all() and (
            terms.standard_error < 0.15
        ).all()


def test_a_fit_to_prevalence_gives_those_shares(tmp_path, life_table):
    file = tmp_path / "shares.csv"
    file.write_text("age_from,age_to,care_at_home,care_home\n70,70,4%,1%\n80,80,10%,4%\n90,90,22%,18%\n")
    result = calibrate(
        prevalence=file, scenario=Scenario(health={"life_table": str(life_table)}), out=tmp_path / "fit.json"
    )
    shares = prevalence(model(file=tmp_path / "fit.json"), 2022)[:, [70, 80, 90]].mean(axis=0)
    shares = np.column_stack([shares[:, 1], shares[:, 2:5].sum(axis=1)])
    entry = result.coefficients.query("sex == 'male' and `from` == 'healthy' and to == 'care_home'")
    rates = read_parameters(str(tmp_path / "fit.json")).static_model().intensities(0, 85, 2022)
    assert np.exp(entry.coefficient.sum()) == pytest.approx(rates[0, 2:5].sum(), rel=1e-5)
    assert shares == pytest.approx(np.array([[0.04, 0.01], [0.10, 0.04], [0.22, 0.18]]), rel=0.08)


def test_the_hrs_table_reads_as_counts(shared):
    found = calibrate(counts=shared / "data" / "hrs_four_state.csv", degree=2).coefficients
    assert found.query("`from` == '1' and to == '2'").coefficient.tolist() == pytest.approx(
        [-3.03, 0.556, 0.08], abs=0.01
    )


def numbers(value):
    if isinstance(value, dict | list):
        return [
            each
            for inner in (value.values() if isinstance(value, dict) else value)
            for each in numbers(inner)
        ]
    return [value] if isinstance(value, int | float) else []


def test_calibrate_rebuilds_the_shipped_parameters(shared, cli):
    out = cli("calibrate", shared / "data").out
    assert "Fit against target" in out
    for name in ("health.poorest_mortality_ratio", "care.paid_care_share", "household.taxable_estate_share"):
        assert f"{name} = {Scenario().get(name)}\n" in out
    with open("parameters.json") as file:
        rebuilt = json.load(file)
    for name, shipped in (("health", england_parameters()), ("population", shipped_parameters())):
        assert numbers(rebuilt[name]) == pytest.approx(
            numbers(shipped.model_dump(mode="json")), rel=2e-3, abs=2e-3
        )
    keys = {"years": 1, "population.people": 500, "choice.rule": "none"}
    assert (
        run(
            Scenario().changed(
                keys | {"health.file": "parameters.json", "population.parameters": "parameters.json"}
            )
        ).years.people[0]
        > 11e6
    )


def test_moves_with_no_exposure_are_refused(tmp_path):
    rows = "".join(f"{age},healthy,dead,3,{exposure}\n" for age, exposure in ((70, 100), (75, 0), (80, 50)))
    (tmp_path / "counts.csv").write_text("age,from,to,count,exposure\n" + rows)
    with pytest.raises(InputError, match=r"row 3.*exposure"):
        calibrate(counts=tmp_path / "counts.csv")


def test_a_parameter_file_that_names_a_state_twice_is_refused(tmp_path):
    health = england_parameters().model_dump(mode="json")
    health["states"][1] = health["states"][0]
    (tmp_path / "twice.json").write_text(json.dumps({"health": health}))
    with pytest.raises(InputError, match="each state needs its own name"):
        read_parameters(str(tmp_path / "twice.json"))
