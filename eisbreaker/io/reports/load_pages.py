"""The part of a report that says where the voltage goes under load."""

from eisbreaker.io.display.voltage import load_views
from eisbreaker.io.reports.content import Beside, Section, Text, row_of
from eisbreaker.models.study.analysis.load_run import LoadRun
from eisbreaker.models.voltage.load.losses import Losses
from eisbreaker.models.voltage.load.wording import headline, method_sentences, reference_sentence

_MOST_PRINTED_STEPS = 60


def _graded(run: LoadRun) -> list[Text]:
    """The grade goes before the warning that sets it, as on a spectrum's page."""
    if not run.warnings:
        return [Text("Good. No check on these losses found a fault.", "plain")]
    first, *others = run.warnings
    return [Text(text, "warning") for text in (f"{run.grade.capitalize()}. {first}", *others)]


def add_losses(section: Section, run: LoadRun, losses: Losses) -> None:
    levels = load_views.levels_table(losses)
    area = "" if run.entry.log.per_area else f"The area is {run.cell.area_cm2:g} cm². "
    section.blocks.extend(
        [
            Text(headline(losses), "answer"),
            Text(area + reference_sentence(losses), "plain"),
            *_graded(run),
            *row_of(load_views.stack_chart(losses), height_mm=84, full_width=True),
            Beside(load_views.loss_table(losses), load_views.kinetics_table(losses)),
            *row_of(load_views.tafel_chart(losses), load_views.parts_chart(losses), height_mm=60),
            *map(Text, (*run.notes, " ".join(method_sentences(losses)))),
            *row_of(load_views.resistance_chart(losses), height_mm=58, full_width=True),
            *([levels] if len(levels.rows) <= _MOST_PRINTED_STEPS else []),
            Text("The straight part of the curve", "heading"),
        ]
    )
    section.data.append(load_views.levels_numbers(losses))
