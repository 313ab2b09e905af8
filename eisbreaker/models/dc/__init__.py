"""Direct-current measurements: polarization curves, GITT and the loss stack."""
