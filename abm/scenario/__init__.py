"""Scenarios: every assumption of a run, checked."""
