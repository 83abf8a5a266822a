"""England's retired households, and their fit to data."""
