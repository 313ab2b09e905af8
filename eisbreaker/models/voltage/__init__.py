"""All that is DC: logs and their curves, the losses under load, and the loss stack."""
