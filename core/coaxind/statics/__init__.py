"""Steady currents: inductance, flux, field, energy and force, in air or with cores."""
