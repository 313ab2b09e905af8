"""Simulated spectra and logs for the tests."""

import json
import pkgutil

import numpy as np

from eisbreaker.app.main import main
from eisbreaker.io.sources.examples import FOLDER as EXAMPLES
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.voltage.logs.log import Log

FREQUENCY = np.logspace(5, -2, 71)
S = 2j * np.pi * FREQUENCY
CATHODE = EXAMPLES / "simulated-cathode.mpt"


def arc(resistance, tau, exponent=1.0):
    return resistance / (1 + (S * tau) ** exponent)


def noisy(z, noise=0.002, seed=0, frequency=FREQUENCY, **fields):
    scatter = np.random.default_rng(seed).normal(0, noise, (frequency.size, 2)) @ (1, 1j)
    return Spectrum(frequency, z * (1 + scatter), **fields)


def write_csv(path, spectrum):
    points = zip(spectrum.frequency.tolist(), spectrum.z.tolist(), strict=True)
    rows = "".join(f"{f},{z.real},{z.imag}\n" for f, z in points)
    path.write_text("frequency_hz,z_real_ohm,z_imag_ohm\n" + rows)
    return path


def paper_cell():
    """Alfisi et al. 2022, with its full-cell values typed in."""
    full = {
        "high_frequency_asr_mohm_cm2": 120,
        "arc_asr_mohm_cm2": 120,
        "polarization_asr_mohm_cm2": 262,
    }
    cell = load_cell(EXAMPLES / "flow-cell.toml").changed(full_cell=full)
    return cell.changed_at("electrode.solid_asr_mohm_cm2", 59.8)


def step_log(current, voltage, samples=20, **fields):
    current, voltage = np.repeat(current, samples), np.repeat(voltage, samples)
    return Log(voltage, current, np.arange(float(current.size)), **fields)


def command(capsys, *words):
    """The exit status, the JSON or text printed, and the messages."""
    status = main([str(word) for word in words])
    out, err = capsys.readouterr()
    assert "Traceback" not in err and "fault of its own" not in out + err
    return status, json.loads(out) if "--json" in words and out else out, err


def inject_fault(monkeypatch, place, name):
    """The function at `place` fails for whatever comes from a file with `name` in its own."""
    sound = pkgutil.resolve_name(f"eisbreaker.{place}")

    def faulty(*given, **named):
        for each in given:
            for part in ("entry", "spectrum", "source"):
                each = getattr(each, part, each)
            if name in getattr(each, "file", ""):
                raise KeyError("injected")
        return sound(*given, **named)

    monkeypatch.setattr(f"eisbreaker.{place}", faulty)
