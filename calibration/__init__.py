"""Evidence into parameters: life tables, health models, the population and file readers."""
