"""`eisbreaker gitt`."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.console import Console
from eisbreaker.app.cli.inputs import answers_from, tell_notes, with_advice
from eisbreaker.app.cli.outputs import write_outputs
from eisbreaker.app.cli.project_flags import project_for
from eisbreaker.io.display.voltage.gitt_views import constants_sentence, cycle_table, pulse_table
from eisbreaker.io.readers.logs import read_log
from eisbreaker.io.reports.dc_records import gitt_record
from eisbreaker.io.reports.records import Record, estimate_record
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.cell.description import ZincBromine
from eisbreaker.models.study.analysis.cell_voltage import with_fitted_complexation
from eisbreaker.models.voltage.logs.gitt import gitt_of
from eisbreaker.models.voltage.logs.record import DcEntry
from eisbreaker.models.voltage.stack.zinc_bromine import fit_warnings


def command(options: Namespace, console: Console) -> None:
    console.single, subject = True, {"file": str(options.file)}
    project = project_for("gitt", options, console)
    with console.about(subject):
        try:
            log = read_log(options.file, answers_from(options, console, for_log=True))
        except InputError as error:
            raise with_advice(error) from None
        tell_notes([log.source], console)
        drift_v = options.reference_drift / 1e3
        entry = DcEntry(log, options.file.stem, "gitt", reference_drift_v=drift_v)
        gitt = gitt_of(log, drift_v)
        record: Record = subject | gitt_record(gitt)
        for table in filter(None, (pulse_table(gitt), cycle_table(gitt))):
            console.table(table)
        if options.fit_ocv:
            # The pulses stand even where the model cannot be fitted to them.
            with console.carrying_on():
                cell, constants = with_fitted_complexation(
                    project.cell, gitt, options.fit_ocv == "varying"
                )
                project = replace(project, cell=cell)
                record["ocv_model"] = {k: estimate_record(v) for k, v in constants.items()}
                record["warnings"] += fit_warnings(constants, cell.zinc_bromine or ZincBromine())
                console.say(constants_sentence(constants))
        console.record(record)
        console.warn(record["warnings"])
        write_outputs(replace(project.adding_log(entry), stack_key=entry.key), options, console)
