"""Made-up input files."""

import pandas as pd
import pytest


@pytest.fixture(scope="session")
def people_file(tmp_path_factory):
    """The keys of a closed population, from rows that list only how they differ from a tenant of 65."""

    def write(rows):
        plain = {"age": 65, "sex": "female", "region": "London", "with_others": False, "weight": 1000}
        plain |= {"state_pension": 12_000, "private_pension": 0, "savings": 0, "home": 0}
        path = tmp_path_factory.mktemp("people") / "people.csv"
        table = pd.DataFrame([plain | {"household_id": place} | row for place, row in enumerate(rows)])
        table.to_csv(path, index=False)
        return {"population.file": str(path), "population.weight_to": "file", "population.new_cohorts": False}

    return write


@pytest.fixture(scope="session")
def health_file(tmp_path_factory):
    """The keys of a health model that is the same for everyone, from `{age: {(from, to): intensity}}`.

    The rates at an age hold in every year that is started at it, up to the next age given. Nobody moves
    before the first.
    """

    def write(by_age):
        # Every state needs a way out, which it has here beyond the model's last age.
        by_age = by_age | {125: {(state, "dead"): 1 for state in ("healthy", "care_at_home", "care_home")}}
        moves, rates, rows = dict.fromkeys(move for each in by_age.values() for move in each), {}, []
        for age in range(min(by_age) - 1, 126):
            rates = by_age.get(age, rates)
            rows += [(age + 1, *move, rates.get(move, 0)) for move in moves]
        path = tmp_path_factory.mktemp("health") / "health.csv"
        pd.DataFrame(rows, columns=["age", "from", "to", "intensity"]).to_csv(path, index=False)
        ratios = ("poorest_mortality_ratio", "poorest_onset_ratio", "no_partner_care_home_ratio")
        keys = {"transitions": str(path), "private_risk_spread": 0, **dict.fromkeys(ratios, 1)}
        return {f"health.{name}": value for name, value in keys.items()}

    return write


@pytest.fixture(scope="session")
def warnings_of():
    """A result's warnings, but for the one that a made-up health model's life expectancy brings."""
    return lambda result: [each for each in result.warnings if "life expectancy at 65" not in each]
