"""A household's year: health, income, the home and the estate."""
