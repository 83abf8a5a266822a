"""Pricing care cover from the pathways through the last years of life."""
