"""The questions the model answers, each a function that returns a result."""
