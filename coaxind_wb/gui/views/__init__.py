"""Docks that show results."""
