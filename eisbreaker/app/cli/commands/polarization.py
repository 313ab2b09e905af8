"""`eisbreaker polarization`."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.console import Console, UsageError
from eisbreaker.app.cli.inputs import log_entry
from eisbreaker.app.cli.outputs import project_with_cell, write_outputs
from eisbreaker.io.display.polarization_views import polarization_table, steps_table
from eisbreaker.io.reports.dc_records import polarization_record
from eisbreaker.models.dc.polarization import as_currents, polarization_of, supply_limit


def command(options: Namespace, console: Console) -> None:
    console.single, project, subject = True, project_with_cell(options), {"file": str(options.file)}
    with console.about(subject):
        entry, area = log_entry(options.file, "polarization", console), project.cell.area_cm2
        if area is None and not entry.log.per_area:
            raise UsageError("A polarization curve needs the area: give --area or --cell.")
        densities = options.region and [edge / 1e3 for edge in options.region]
        entry = replace(entry, region_a=as_currents(densities, entry.log, area))
        curve, limit = polarization_of(entry.log, area, entry.region_a), supply_limit(project.cell)
        console.record(subject | polarization_record(curve, limit))
        console.table(steps_table(curve))
        console.table(polarization_table(curve, limit))
        console.warn(curve.warnings)
        write_outputs(project.adding_log(entry), options, console)
