"""Plots and scaling studies for shtc. The solver runs without them."""
