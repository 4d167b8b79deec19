"""Axisymmetric magnetics problems of FEMM 4.2, read and written."""
