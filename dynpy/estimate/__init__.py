"""Data, priors, filters, the posterior, its mode, and samplers."""
