from .pathways.pricing import pathway_quote
from .pathways.settings import PathwayBasis
from .risk_measures import conditional_tail_expectation, value_at_risk

__all__ = ["PathwayBasis", "conditional_tail_expectation", "pathway_quote", "value_at_risk"]
