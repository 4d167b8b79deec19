"""Transients in which bodies move, warm or saturate, and which are integrated step by step."""
