"""Many variants of a model: sweeps of position, and scans and searches over its parameters."""
