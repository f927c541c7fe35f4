"""Responses, moments and simulated paths of a solved model."""
