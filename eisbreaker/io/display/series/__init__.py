"""Several spectra: series, trends and comparisons."""
