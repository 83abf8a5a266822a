"""Care contracts, their expected values and their prices."""
