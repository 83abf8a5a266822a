from .compare import cost_by_year, gains, lifetime_costs, wealth_lost
from .insurer import cash_flows, fan, reserves
from .market import demand_curve, funnel
from .population import people_in_care, wealth_map, who_pays
from .spend_down import care_journey
from .sweep import sweep_costs, tornado

__all__ = [
    "care_journey", "cash_flows", "cost_by_year", "demand_curve", "fan", "funnel", "gains", "lifetime_costs",
    "people_in_care", "reserves", "sweep_costs", "tornado", "wealth_lost", "wealth_map", "who_pays",
]  # fmt: skip
