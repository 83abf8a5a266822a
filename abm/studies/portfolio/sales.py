"""The book that the simulation sells."""

import numpy as np
import pandas as pd

from abm.scenario.schema import Scenario
from abm.simulation.engine import Engine
from abm.simulation.people import policy_table
from abm.simulation.running import Progress, simulate
from abm.state.codes import UNINSURED
from abm.studies.shared.caveats import caveats
from abm.studies.shared.sampling import group_totals
from abm.world.world import World
from calibration.sampling_error import standard_error
from products.portfolio.book import Book
from products.portfolio.business import Business
from products.portfolio.new_business import value_of_each_sale
from products.portfolio.policies import DEFAULTS, PRICES, own_prices, priced, share_of_home
from products.portfolio.selection import Buyers


def simulated_sales(
    scenario: Scenario, business: Business, years: int, threads: int | None, progress: Progress | None
) -> tuple[pd.DataFrame, Buyers, list[str]]:
    """The policies sold in so many years of the central economy, their buyers, and what to know of them."""
    keys = {"years": years, "product": scenario.product.plain().model_dump(), "economy.stochastic": False}
    world, parts = World(scenario.changed(keys)), []
    simulate(world, threads=threads, progress=progress, finished=lambda model: parts.append(_sold(model)))
    sold, warnings = pd.concat(parts, ignore_index=True), caveats(world)
    policies = sold.drop(columns="person_id").astype({"issue_year": np.int64, "issue_age": np.int64})
    policies = policies.assign(**DEFAULTS).assign(
        policy_id=sold["person_id"].astype(str),
        sex=sold["sex"].cat.codes.astype(np.int64),
        method=sold["method"].cat.codes.astype(np.int64) + 1,
        buyers=pd.factorize(sold["method"], sort=True)[0] + 1,
        entry=policies["issue_year"] - scenario.start_year,
        age=policies["issue_age"],
        new=True,
    )
    if len(policies) and scenario.product.beyond_simulation():
        policies = own_prices(priced(policies.assign(**dict.fromkeys(PRICES, np.nan)), business))
        refused = share_of_home(policies) > 1
        policies = policies[~refused]
        warnings.append(
            "The buyers are those of plain cash cover, at this contract's own prices"
            + (f", less {refused.sum():,} whose homes could not pay them." if refused.any() else ".")
        )
    lapses = scenario.choice.lapse_rate, scenario.choice.lapse_rate_after_income_fall
    return policies, Buyers(world.lives.classes, *lapses), warnings


def sampling_errors(book: Book, values: pd.DataFrame) -> dict[str, float]:
    """Of the totals that add up over policies, from the sampling of their buyers. A file's have none."""
    rows, at_start = book.policies, book.policies["entry"] == 0
    each = values[["reserve", "equity_value"]].mul(at_start, axis=0)
    each = each.assign(policies_at_start=at_start, value_of_new_business=value_of_each_sale(book))
    sampled = rows["group"].notna()
    buyers = rows.loc[sampled, ["weight", "group"]].astype({"group": int})
    return {
        f"{name}_standard_error": float(standard_error(group_totals(buyers, amounts[sampled])))
        for name, amounts in each.items()
    }


def _sold(model: Engine) -> pd.DataFrame:
    buyers = model.retirees.compress(model.retirees["bought"] != UNINSURED)
    return policy_table(model).assign(
        risk_class=buyers["risk_class"], partnered=buyers["partnered_at_purchase"]
    )
