"""Symbols, expressions, transformations and derivatives."""
