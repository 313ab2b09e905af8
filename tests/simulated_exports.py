"""One simulated spectrum, written the way each instrument writes its files."""

import io
import json
import struct
from datetime import datetime

import numpy as np
import xlwt
from openpyxl import Workbook

from eisbreaker.io.readers.asking.mapping import Answers
from eisbreaker.io.readers.read import read_data
from eisbreaker.models.base.spectrum import Source

F = np.logspace(4, -1, 16)
Z = 3 + 20 / (1 + (2j * np.pi * F * 1e-2) ** 0.9)
RE, IM, MOD, PHASE = Z.real, Z.imag, np.abs(Z), np.angle(Z, deg=True)
ZERO, INDEX = np.zeros(F.size), np.arange(F.size)


def spectra(data, **answers):
    data = data.encode() if isinstance(data, str) else data
    return read_data(data, Source("test"), Answers(**answers)).spectra


def assert_is_the_spectrum(found, count=None):
    (spectrum,) = found
    np.testing.assert_allclose(spectrum.frequency, F[:count], rtol=1e-5)
    np.testing.assert_allclose(spectrum.z, Z[:count], rtol=1e-5)


def rows(*columns, sep="\t", form="{:.7E}", before="", after=""):
    lines = (sep.join(form.format(v) for v in row) for row in zip(*columns, strict=True))
    return "".join(f"{before}{line}{after}\n" for line in lines)


def ec_lab(area="0.001 cm²", banner="EC-Lab"):
    head = (
        f"{banner} ASCII FILE\nNb header lines : 8   \n\nPotentio EIS\nDevice : SP-000\n"
        f"Electrode surface area : {area}\n\nfreq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm\t|Z|/Ohm\t"
        "Phase(Z)/deg\ttime/s\t<Ewe>/V\t<I>/mA\tRe(Y)/Ohm-1\t\n"
    )
    body = rows(F, RE, -IM, MOD, PHASE, 5 + INDEX, ZERO + 1.5, ZERO - 20, (1 / Z).real)
    return (head + body).encode("cp1252")


def module(name, version, content, long_header):
    start = b"MODULE" + name.ljust(10) + name.ljust(25)
    if long_header:
        return start + struct.pack("<4I", 0xFFFFFFFF, len(content), 0, version) + bytes(8) + content
    return start + struct.pack("<2I", len(content), version) + bytes(8) + content


def mpr(version=3, columns=None):
    """`columns` are (id, NumPy type, values)."""
    columns = columns or MPR_COLUMNS
    table = np.rec.fromarrays([np.asarray(values).astype(kind) for _, kind, values in columns])
    ids_at, rows_at = {2: (5, 405), 3: (5, 406), 11: (6, 1007)}[version]
    head = struct.pack("<IB", len(table), len(columns)).ljust(ids_at, b"\0")
    head += struct.pack(f"<{len(columns)}H", *(column[0] for column in columns))
    data = head.ljust(rows_at, b"\0") + table.tobytes()
    parts = ((b"VMP Set", 0, bytes(700)), (b"VMP data", version, data))
    modules = b"".join(module(*part, long_header=version == 11) for part in parts)
    return b"BIO-LOGIC MODULAR FILE".ljust(52) + modules


MPR_COLUMNS = [
    (1, "u1", ZERO),
    (32, "<f4", F),
    (37, "<f4", RE),
    (38, "<f4", -IM),
    (36, "<f4", MOD),
    (35, "<f4", PHASE),
    (4, "<f8", INDEX),
    (39, "<u2", ZERO),
]
NOVA_HEADINGS = ["Index", "Frequency (Hz)", "Z' (Ω)", "-Z'' (Ω)", "Z (Ω)", "-Phase (°)"]
NOVA_COLUMNS = (INDEX, F, RE, -IM, MOD, -PHASE)


def workbook(*sheets):
    book, stream = Workbook(), io.BytesIO()
    for lines in sheets:
        sheet = book.create_sheet()
        for line in lines:
            sheet.append(line)
    book.save(stream)
    return stream.getvalue()


def ism(order=INDEX):
    arrays = np.array([F[order], MOD[order], np.angle(Z)[order], 1.4e9 + np.arange(order.size)])
    head = b"\0\0\xff\xff\xff\xfe" + (order.size - 1).to_bytes(6, "big")
    return head + arrays.astype(">f8").tobytes() + b"\3\xe8" * order.size + b"\0\006160724"


def old_workbook(**sheets):
    book, stream = xlwt.Workbook(), io.BytesIO()
    for name, lines in sheets.items():
        sheet = book.add_sheet(name)
        for r, line in enumerate(lines):
            for c, value in enumerate(line):
                form = "YYYY-MM-DD hh:mm:ss" if isinstance(value, datetime) else "General"
                sheet.write(r, c, value, xlwt.easyxf(num_format_str=form))
    book.save(stream)
    return stream.getvalue()


def pssession():
    arrays = {"Frequency": F, "ZRe": RE, "ZIm": -IM, "Z": MOD, "Phase": -PHASE}
    values = [{"Description": k, "DataValues": [{"V": x} for x in v]} for k, v in arrays.items()]
    measurements = [{"EISDataList": []}, {"EISDataList": [{"DataSet": {"Values": values}}]}]
    text = json.dumps({"Type": "PalmSens.DataFiles.SessionFile", "Measurements": measurements})
    return (text + "\ufeff").encode("utf-16")


_NINE = (F, ZERO, ZERO, INDEX, RE, IM, ZERO, ZERO, ZERO)
_ZPLOT = "Freq(Hz)\tAmpl\tBias\tTime(Sec)\tZ'(a)\tZ''(b)\tGD\tErr\tRange"
_TEXTS = {
    "nova": "\ufeff"
    + ";".join(NOVA_HEADINGS)
    + "\n"
    + rows(*NOVA_COLUMNS, sep=";", form="{:.12g}"),
    "z60w": '"Z60W Data File: Version 1.1"\n""\n0,2,0,1,0.1,10000\n99\n'
    + f'"  {_ZPLOT.expandtabs(14)}"\n'
    + rows(*_NINE, sep=","),
    "zplot2": f"ZPLOT2 ASCII\n  Surface Area: 2\n  {_ZPLOT}\nEnd Comments\n" + rows(*_NINE),
    "p00": "Procedure : test\n\n\n\n f/Hz \t Z'/Ohm \t -Z''/Ohm \t\n 16\n"
    + rows(F, RE, -IM, after="\t"),
    "dfr": "VERSION8.0\n 16\n 1\n" + rows(F, RE, -IM, *[ZERO] * 6, sep="\n") + " 1.0\n",
    "gamry": "EXPLAIN\nTAG\tEISPOT\nOCVCURVE\tTABLE\t1\n\tPt\tT\tVf\n\t#\ts\tV\n\t0\t1\t2\n"
    "ZCURVE\tTABLE\n\tPt\tFreq\tZreal\tZimag\tZmod\tZphz\n\t#\tHz\tohm\tohm\tohm\t°\n"
    + rows(INDEX, F, RE, IM, MOD, PHASE, before="\t")
    + "FRACURVE\tTABLE\n\tPt\tA\tB\tC\tD\tE\n\t0\t1\t2\t3\t4\t5\n",
    "versastudio": "<Application>\nName=VersaStudio\n<Segment1>\n"
    "Definition=Point #, Frequency(Hz), E Real, Z Real, Z Imag, Z2 Real, 0\n"
    + rows(INDEX, F, ZERO, RE, IM, ZERO, sep=",")
    + "</Segment1>\n",
    "parstat": "Potential (V)\tFrequency (Hz)\tZre (ohms)\tZim (ohms)\n"
    + rows(ZERO + 3, ZERO, ZERO, ZERO)
    + rows(ZERO + 3, F, RE, IM),
    "powersuite": ("Frequency\t Zre\t Zimg\n" + rows(F, RE, IM, sep="\t ")).replace("\n", "\r\r\n"),
    "ivium": "\0\0\0\r\0Version=12\r\nMethod=Impedance\r\nprimary_data  \r\0003  \r\n16  \r\n"
    + rows(RE, IM, F, sep="  ")
    + "ocpdata\n",
    "chi": "Jan. 1, 2020\nA.C. Impedance\nInit E (V) = 0.2\n\nFreq/Hz, Z'/ohm, Z\"/ohm, Z/ohm\n\n"
    + rows(F, RE, IM, MOD, sep=", "),
    "zahner": "File.......:  test\nColumns: 7\nNumber   Frequency/Hz   impedance/Ohm   Phase/deg\n"
    + rows(INDEX, F, MOD, PHASE, sep="    ", before="  "),
    "palmsens": "File date:,2020-01-01\nfreq / Hz,neg. Phase / °,Z / Ohm,Z' / Ohm,Z'' / Ohm,\n"
    + rows(F, -PHASE, MOD, RE, -IM, sep=",", after=","),
    "relaxis": "RelaxIS 3.0 Spectrum export\nData: Frequency\tData: Z'\tData: Z''\n"
    "DC=0, TM=25\tModel\t\n" + rows(F, RE, IM),
    "fcd": "FUELCELL DATA\n  SurfaceArea: 5\n"
    "  Time (Sec)\tI (A)\tE_Stack (V)\tZ_Freq (Hz)\tZ_Real (Ohm)\tZ_Imag (Ohm)\nEnd Comments\n"
    + rows([1, 2, 3], [0, 1, 1], [1, 0.8, 0.8], [0, 1e5, 1e5], [0, 3, 3], [0, 1, 1])
    + rows(4 + INDEX, ZERO + 1, ZERO + 0.8, F, RE, IM),
    "bare": rows(F, RE, IM, sep=","),
}
EXPORTS = {name: text.encode() for name, text in _TEXTS.items()} | {
    "ec-lab": ec_lab(),
    "bt-lab": ec_lab(banner="BT-Lab").replace(b".", b","),
    "mpr-2": mpr(2),
    "mpr-3": mpr(3),
    "mpr-11": mpr(11),
    "xlsx": workbook([["Read me"]], [NOVA_HEADINGS, *np.array(NOVA_COLUMNS).T.tolist()]),
    "xls": old_workbook(Data=[NOVA_HEADINGS, *np.array(NOVA_COLUMNS).T.tolist()]),
    "ism": ism(),
    "pssession": pssession(),
}
