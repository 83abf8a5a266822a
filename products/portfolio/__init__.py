"""Projections of a book of policies: cash flows, reserves, risk and capital."""
