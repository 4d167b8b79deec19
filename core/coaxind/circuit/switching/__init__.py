"""A circuit as equations, for each state of its switches, and their exact solution."""
