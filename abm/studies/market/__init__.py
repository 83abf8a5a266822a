"""How large the market is in each segment."""
