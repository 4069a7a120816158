"""The experiments of the three papers; bench/experiments.py runs them."""
