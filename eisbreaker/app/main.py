"""The entry point: a command if one is named, and otherwise the window."""

import sys
from collections.abc import Sequence
from importlib import import_module

from eisbreaker.app.cli.arguments import COMMANDS, command_parser, window_parser
from eisbreaker.models.base.workers import ensure_streams, serve_if_a_worker, use_one_blas_thread


def main(argv: Sequence[str] | None = None) -> int:
    use_one_blas_thread()
    ensure_streams()
    serve_if_a_worker()
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe would use a code page that has no Ω.
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(encoding="utf-8", errors="replace")
    words = list(sys.argv[1:] if argv is None else argv)
    if words and words[0] in COMMANDS:
        options = command_parser(words[0]).parse_intermixed_args(words[1:])
        from eisbreaker.app.cli.console import run

        module = import_module(f"eisbreaker.app.cli.commands.{words[0].replace('-', '_')}")
        return run(module.command, options)
    options = window_parser().parse_args(words)
    from eisbreaker.app.gui.startup.launch import launch

    return launch(options.files, options.example)
