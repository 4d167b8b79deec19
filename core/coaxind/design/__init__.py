"""Sweeps and searches: many models, of which each is built and measured by the user's functions."""
