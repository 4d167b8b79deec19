"""Tables of coils and of waveforms, as text or workbooks."""
