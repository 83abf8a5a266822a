"""Bases and tables for the `optimise` and `drawdown` studies."""
