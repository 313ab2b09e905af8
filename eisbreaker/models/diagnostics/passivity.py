"""A spectrum can obey Kramers–Kronig and still be no cell's."""

from eisbreaker.models.spectrum import Spectrum


def passivity_doubt(spectrum: Spectrum) -> str:
    """Empty unless the real part is clearly negative over much of the spectrum."""
    share = float((spectrum.z.real < -0.1 * abs(spectrum.z)).mean())
    if share < 0.2:
        return ""
    return (
        f"The real part is negative at {share:.0%} of the points, which a passive cell cannot "
        "give: check the wiring and the reference electrode."
    )
