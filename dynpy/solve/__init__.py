"""Steady states and first-order solutions."""
