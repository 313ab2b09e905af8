"""Physical constants (SI 2019)."""

FARADAY = 96485.33212  # C/mol
GAS_CONSTANT = 8.314462618  # J/(mol·K)
ZERO_CELSIUS = 273.15  # K


def thermal_voltage(temperature_k: float) -> float:
    """RT/F"""
    return GAS_CONSTANT * temperature_k / FARADAY
