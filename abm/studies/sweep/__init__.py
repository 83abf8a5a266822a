"""Many comparisons at once: grids, sensitivity analyses and solving for a budget."""
