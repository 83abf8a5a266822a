"""Continuous-time Markov models of health, and their fit to data."""
