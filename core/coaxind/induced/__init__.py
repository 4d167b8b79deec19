"""What metal adds to the field of given currents: eddy currents and magnetisation."""
