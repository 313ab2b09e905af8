"""One simulated DC log, written the way each cycler and potentiostat writes its files."""

from datetime import datetime, timedelta

import numpy as np
from simulated_exports import mpr, old_workbook, workbook

# A rest, a charge and a discharge of six rows each, which run past midnight on 4 March.
STEP = np.repeat([1, 2, 3], 6)
T = 1800.0 * np.arange(1, STEP.size + 1)
STEP_T = T - 10_800 * (STEP - 1)
AMPS = np.array([0, 0.02, -0.015])[STEP - 1]
VOLTS = (1.5 + 9 * AMPS + 0.00123 * np.arange(STEP.size)).round(5)
COUNTER = -0.4 - 2 * AMPS
MOMENTS = [datetime(2024, 3, 4, 20) + timedelta(seconds=t) for t in T]
COUNT = np.arange(1, STEP.size + 1)


def table(columns, sep=","):
    """`columns` maps each heading to its values, or to one value for all rows."""
    cells = [np.broadcast_to(np.array(c, object), STEP.shape) for c in columns.values()]
    texts = ([f"{v:.7f}" if isinstance(v, float) else str(v) for v in c] for c in cells)
    return "".join(sep.join(row) + "\n" for row in (columns, *zip(*texts, strict=True)))


def clock(seconds, form="{h:02}:{m:02}:00"):
    hours = [(int(t // 3600), int(t % 3600 // 60)) for t in seconds]
    return [form.format(h=h, m=m, d=h // 24, hd=h % 24) for h, m in hours]


def dates(form):
    return [moment.strftime(form) for moment in MOMENTS]


def named(*words):
    return np.array(words)[STEP - 1].tolist()


def _nested():
    head = (
        "Cycle Index,Chg. Cap.(Ah),Eff(%),A,B,C\n,Step Index,Step Type,Step Time,End Voltage(V),T\n"
    )
    records = {"": "", " ": "", "DataPoint": COUNT, "Time": clock(STEP_T)}
    heading, *rows = table(records | {"Current(A)": AMPS, "Voltage(V)": VOLTS}).splitlines(True)
    steps = (f",{k},Rest,03:00:00,1.5,20\n" + "".join(rows[6 * k : 6 * k + 6]) for k in range(3))
    return head + heading.replace(", ,", ",,") + "1,0.5,99.1,7,8,9\n" + "".join(steps)


def _gamry():
    columns = {"": "", "Pt": COUNT, "T": T, "Vf": VOLTS, "Im": AMPS, "Vu": 0.0, "Over": "..."}
    heading, *rows = table(columns, "\t").splitlines(True)
    start = heading + "\t#\ts\tV vs. Ref.\tA\tV\tbits\n"
    return (
        "EXPLAIN\nTAG\tCHRONOP\nDATE\tLABEL\t3/14/2024\tDate\nTIME\tLABEL\t7:41:30\tTime\n"
        "OCVCURVE\tTABLE\t1\n\tPt\tT\tVf\tVm\n\t#\ts\tV vs. Ref.\tV\n\t0\t1\t2\t2\n"
        f"CURVE1\tTABLE\n{start}{''.join(rows[:9])}CURVE2\tTABLE\n{start}{''.join(rows[9:])}"
    )


_BASIC = {"Current (A)": AMPS, "Voltage (V)": VOLTS}
TEXT_LOGS = {
    "neware": table(
        {
            "DataPoint": COUNT,
            "Step Index": STEP,
            "Step Type": named("Rest", "CC Chg", "CC DChg"),
            "Time": clock(STEP_T),
            "Cumulative Time": clock(T),
            **_BASIC,
            "Date": dates("%Y-%m-%d %H:%M:%S"),
        }
    ),
    "neware, nested": _nested(),
    "neware, old": table(
        {"Step": STEP, "Time(H:M:S:ms)": clock(STEP_T, "{h}:{m:02}:00:000")}
        | {"Vol(mV)": 1e3 * VOLTS, "Cur(mA)": 1e3 * AMPS}
    ),
    "basytec": "~Resultfile from Basytec Battery Test System\n~\n"
    + table(
        {"~Time[h]": T / 3600, "t-Step[h]": STEP_T / 3600, "Line": STEP, "Command": "Pause"}
        | {"U[V]": VOLTS, "I[A]": AMPS},
        "\t",
    ),
    "arbin": table(
        {"Data_Point": COUNT, "Test_Time": T, "DateTime": 1.7e9 + T, "Step_Time": STEP_T}
        | {"Step_Index": STEP, "Current": AMPS, "Voltage": VOLTS}
    ),
    "novonix": "[Summary]\nNovonix UHPC data file\nCapacity (Ah): 5\n[Data]\n"
    + table(
        {"Date and Time": dates("%Y-%m-%d %H:%M:%S"), "Step Type": 7, "Run Time (h)": T / 3600}
        | {"Step Time (h)": STEP_T / 3600, "Current (A)": AMPS, "Potential (V)": VOLTS}
    ),
    "squidstat": table(
        {"Step number": STEP, "Step name": "Constant Current", "Elapsed Time (s)": T}
        | {"Working Electrode (V)": VOLTS + COUNTER, "Working Electrode vs. NHE (V)": 9.0}
        | {"Current (A)": AMPS, "Current Density (A/m^2)": 5.0, "Counter Electrode (V)": COUNTER}
    ),
    "maccor": "Today's Date\t03/28/2024\n"
    + table(
        {
            "Rec#": COUNT,
            "Cyc#": 0,
            "Step": STEP,
            "TestTime": clock(T, "  {d}d {hd:02}:{m:02}:00.00"),
        }
        | {"Amps": np.abs(AMPS), "Volts": VOLTS, "State": named("R", "C", "D")},
        "\t",
    ),
    "gamry": _gamry(),
    "ec-lab 11.50": "EC-Lab ASCII FILE\nNb header lines : 3\n"
    + table(
        {"time/s": T, "<Ewe/V>": VOLTS + COUNTER, "I/mA": 1e3 * AMPS, "<Ece/V>": COUNTER}, "\t"
    ),
    "bt-lab, dated": table({"time/s": dates("%m/%d/%Y %H:%M:%S.000"), **_BASIC}, "\t"),
    "days and hours": table({"TestTime": clock(T + 72_000, "{d}-{hd}:{m:02}:00"), **_BASIC}),
    "day first": table({"Timestamp": dates("%d/%m/%Y %H:%M"), **_BASIC}),
    "twelve hours": table({**_BASIC, "DPT Time": dates("%d-%b-%y %I:%M:%S %p")}),
    "time of day": table({"Time": dates("%H:%M:%S"), **_BASIC}),
    "date beside time": table({"Date": dates("%d.%m.%Y"), "Time": dates("%H:%M:%S"), **_BASIC}),
    "step time only": table({"Step time (min)": STEP_T / 60, **_BASIC}),
    "mostly words": table({"Who": "me", "What": "x", "Why": "y", "Mode": "z", "t/s": T, **_BASIC}),
    "units alone": table({"Seconds": T, "Volts": VOLTS, "Amps": AMPS}),
    "a row of units": table({"time": T, "Ewe": VOLTS + COUNTER, "Ece": COUNTER, "I": AMPS}).replace(
        "I\n", "I\ns,V,V,A\n"
    ),
    "german": table({"Zeit [h]": T / 3600, "Spannung [V]": VOLTS, "Stromstärke [A]": AMPS}, ";"),
    "french": table({"Temps (s)": T, "Tension (mV)": 1e3 * VOLTS, "Intensité (A)": AMPS}, ";"),
    "spanish": table({"Tiempo (min)": T / 60, "Tensión (V)": VOLTS, "Corriente (A)": AMPS}, ";"),
    "chinese": table({"测试时间": clock(T), "电流(mA)": 1e3 * AMPS, "电压（V）": VOLTS}),
}
_MPR = [(1, "u1", np.where(AMPS, 1, 3)), (131, "<u2", STEP), (4, "<f8", T)]
_ROWS = np.c_[T, AMPS, VOLTS].tolist()
_HEADINGS = ["Test_Time(s)", "Current(A)", "Voltage(V)"]
LOGS = {name: text.encode() for name, text in TEXT_LOGS.items()} | {
    "gbk": TEXT_LOGS["chinese"].encode("gbk"),
    "dos": TEXT_LOGS["german"].encode("cp850"),
    "mpr, three electrodes": mpr(
        3, [*_MPR, (174, "<f4", VOLTS + COUNTER), (8, "<f4", 1e3 * AMPS), (441, "<f4", COUNTER)]
    ),
    "mpr, charge only": mpr(
        11, [*_MPR, (7, "<f8", AMPS * 500), (123, "<f8", T), (6, "<f4", VOLTS), (438, "<f8", T)]
    ),
    "mpr, ids past 256": mpr(
        11,
        [*_MPR, (379, "<f8", T), (6, "<f4", VOLTS), (295, "<u2", STEP), (264, "<f4", 1e3 * AMPS)],
    ),
    "xlsx, durations": workbook(
        [
            ["Total Time", *_HEADINGS[1:]],
            *([timedelta(seconds=t + 72_000), i, v] for t, i, v in _ROWS),
        ]
    ),
    "xls, dates": old_workbook(
        Data=[["Date", *_HEADINGS[1:]], *([m, *r[1:]] for m, r in zip(MOMENTS, _ROWS, strict=True))]
    ),
    "xls, with statistics": old_workbook(
        Info=[["Test", 1]], Channel_1=[_HEADINGS, *_ROWS], Statistics_1=[_HEADINGS, *_ROWS[::6]]
    ),
}
