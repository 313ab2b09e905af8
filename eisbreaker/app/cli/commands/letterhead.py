"""`eisbreaker letterhead`."""

from argparse import Namespace

from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.io.reports.letterhead import change_letterhead


def command(options: Namespace, console: Console) -> None:
    with as_usage():
        letterhead = change_letterhead(options.lab, options.logo, options.clear)
    console.single = True
    console.record({"lab": letterhead.lab, "logo": bool(letterhead.logo)})
    name = f"the name “{letterhead.lab}”" if letterhead.lab else "no lab's name"
    console.say(f"Reports carry {name} and {'a' if letterhead.logo else 'no'} logo.")
