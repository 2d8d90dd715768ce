"""shtc-plot: pictures of a run."""
