"""Methods, and applying them to spectra as they arrive."""
