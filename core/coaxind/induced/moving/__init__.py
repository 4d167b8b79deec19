"""Flux and force as functions of the positions of bodies that move along the axis."""
