"""Inductances and resistances, written for other programs."""
