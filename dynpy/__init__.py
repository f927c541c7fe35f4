"""A compiler and runtime for DSGE models written as Dynare .mod files."""
