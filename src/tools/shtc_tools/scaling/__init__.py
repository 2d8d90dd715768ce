"""shtc-scaling: strong and weak scaling studies."""
