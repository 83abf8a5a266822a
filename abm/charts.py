"""The studies' charts, in one place. Each takes a `Result` and gives a Matplotlib figure."""

from abm.studies.assess.charts import care_journey
from abm.studies.compare.charts import cost_by_year, gains, ledger, lifetime_costs, wealth_lost
from abm.studies.market.charts import barriers, demand_curve, funnel
from abm.studies.portfolio.charts import capital_by_risk, fan
from abm.studies.run.charts import people_in_care, who_pays
from abm.studies.shared.insurer_charts import cash_flows, reserves
from abm.studies.shared.wealth_chart import wealth_map
from abm.studies.sweep.charts import sweep_costs, tornado

__all__ = [
    "barriers",
    "capital_by_risk", "care_journey", "cash_flows", "cost_by_year", "demand_curve", "fan", "funnel", "gains",
    "ledger", "lifetime_costs", "people_in_care", "reserves", "sweep_costs", "tornado", "wealth_lost",
    "wealth_map", "who_pays",
]  # fmt: skip
