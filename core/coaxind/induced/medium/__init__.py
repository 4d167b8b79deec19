"""The flux in meshed bodies: finite elements inside them, and a boundary integral for the air."""
