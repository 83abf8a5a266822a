"""From a scenario to yearly totals."""
