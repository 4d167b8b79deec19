"""A solution as the user sees it: in properties, 3D labels and a spreadsheet."""
