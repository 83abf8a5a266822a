"""Prices, earnings, care fees, house prices and interest over time."""
