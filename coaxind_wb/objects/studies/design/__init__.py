"""A study that sweeps or optimises any numbers of a document against any of its results."""
