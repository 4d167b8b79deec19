"""A winding whose core saturates or moves: its table of flux and force, and circuits of it."""
