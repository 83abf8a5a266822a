"""Contracts and their mathematics: pricing, reserves, capital and claims."""
