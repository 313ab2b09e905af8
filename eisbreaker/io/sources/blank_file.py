"""A short or blank that is named by its file."""

from pathlib import Path

from eisbreaker.io.readers.asking.mapping import NO_ANSWERS, Answers
from eisbreaker.io.readers.choosing import chosen_entries
from eisbreaker.io.readers.read import read_spectra
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL, Spectrum
from eisbreaker.models.study.project.project import entries_for


def read_blank(path: Path, answers: Answers = NO_ANSWERS) -> tuple[Spectrum, str]:
    """With its name. Of several sweeps it is the last, by which the contacts have settled."""
    try:
        *_, entry = chosen_entries(entries_for(read_spectra(path, answers)), None, MAIN_CHANNEL)
    except InputError as error:
        raise InputError(f"The blank {path}: {error}") from None
    return entry.spectrum, entry.name
