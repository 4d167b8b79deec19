"""Windings, round turns and meshed bodies as one system, and its reduction to a few modes."""
