"""Where the voltage goes under load: a polarization curve together with its spectra."""
