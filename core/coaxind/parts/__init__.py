"""Conductors, cores and groups, and the checked set of them: plain values."""
