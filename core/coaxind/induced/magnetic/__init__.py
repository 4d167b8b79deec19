"""Steady magnetisation: cores, magnets and saturation."""
