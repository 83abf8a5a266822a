"""The best mix of annuity and care cover for a homeowner."""
