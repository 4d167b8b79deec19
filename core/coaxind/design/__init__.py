"""Sweeps and searches over a design."""
