"""Tables, plots, progress and results files."""
