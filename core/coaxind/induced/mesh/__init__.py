"""From sections to graded triangles inside the bodies. The air gets none."""
