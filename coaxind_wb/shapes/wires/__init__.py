"""Swept wires and bare helices: from the shape to its centre line, axis and turns."""
