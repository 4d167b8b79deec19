"""Windings in air as they are wound and placed: pitch, leads, strands and axes of their own."""
