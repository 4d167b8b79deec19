"""The steps from the objects of an analysis to its solution."""
