"""A model seen from its ports: loops, impedance and modes of decay."""
