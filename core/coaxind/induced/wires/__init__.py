"""Round and hollow solid turns, by Fourier harmonics and with no mesh."""
