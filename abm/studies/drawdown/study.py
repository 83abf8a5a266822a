"""Target-volatility drawdown with care and death riders."""

from collections.abc import Callable

from abm.output.result import Result
from abm.scenario.loading import ScenarioLike
from abm.scenario.unused_keys import KeysRead
from abm.studies.drawdown.tables import COLUMNS, DrawdownRecord
from abm.studies.shared.context import StudyContext
from abm.studies.shared.prices import PRICE_KEY, unpriced
from calibration.health.presets import health_model
from products.planning.drawdown.account import DrawdownAccount
from products.planning.drawdown.basis import monthly_basis
from products.planning.drawdown.health import five_state_model
from products.planning.drawdown.simulation import simulate
from products.planning.drawdown.strategies import strategies

_READ = ("seed", "drawdown", "economy.inflation", "economy.fee_growth", PRICE_KEY)
_DOLLARS = unpriced("its money is in Australian dollars")


def drawdown(scenario: ScenarioLike = None, *, progress: Callable[[float], None] | None = None) -> Result:
    """Run the strategies in `scenario.drawdown` through the same lives and markets.

    `strategies` has each one's outcomes, the baseline first, and `differences` their gaps from it. `bands`
    has consumption, wealth and bequest by age, and `ages` the chance of having run out.
    """
    context = StudyContext("drawdown", scenario)
    scenario = context.scenario
    settings = scenario.drawdown
    england = settings.health == "england"
    health = health_model(scenario.health) if england else five_state_model()
    basis = monthly_basis(settings, health, scenario.economy, scenario.start_year)
    accounts = [DrawdownAccount(strategy, basis) for strategy in strategies(settings)]
    record = DrawdownRecord(basis, accounts)
    for month in simulate(basis, accounts, scenario.seed):
        record.add(month)
        if progress:
            progress((month.number + 1) / (12 * settings.years))

    tables = record.tables()
    summary = {
        **tables["strategies"].iloc[0].to_dict(),
        "currency": "AUD",
        "health_model": health.name,
        "lives": settings.lives,
        "years": settings.years,
        "survivors": tables["ages"]["alive"].iloc[-1],
        "cover_price": basis.cover_price,
        "strategies": tables["strategies"],
        "differences": tables["differences"],
    }
    reads, warnings = KeysRead((*_READ, "health", "start_year") if england else _READ, (), (_DOLLARS,)), []
    if accounts[0].premium < settings.care_share * settings.wealth:
        warnings.append("Full care cover costs less than the share offered for it. The rest stays liquid.")
    return context.result(tables, COLUMNS, reads=reads, summary=summary, warnings=warnings)
