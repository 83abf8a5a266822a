"""Users' own life tables and health models, and fitting models to their data."""
