"""Dynare's commands, run in file order against one workspace."""
