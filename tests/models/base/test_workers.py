import os
import subprocess
import sys

import joblib
import pytest
from support import arc, noisy

from eisbreaker.models.base import parallel
from eisbreaker.models.base.errors import CancelledError
from eisbreaker.models.base.progress import no_progress
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.presets import model_named
from eisbreaker.models.study import batch
from eisbreaker.models.study.project import Entry

needs_cores = pytest.mark.skipif(joblib.cpu_count() < 2, reason="one core starts no workers")


def test_workers_keep_the_order_and_can_be_cancelled():
    def cancel(done):
        if done > 0.5:
            raise CancelledError

    results = parallel._in_workers(abs, range(0, -50, -1), 1, lambda _: None)
    assert list(results) == list(range(1, 50))
    with pytest.raises(CancelledError):
        list(parallel._in_workers(abs, range(50), 0, cancel))


def test_a_worker_fits_as_this_process_does():
    entries = [Entry(noisy(2 + arc(r, 1e-3)), "a", model=model_named("randles")) for r in (1, 5)]
    jobs = [(entry, Cell()) for entry in entries]
    there = parallel._in_workers(batch._fitted, jobs, 0, no_progress)
    for job, entry in zip(jobs, there, strict=True):
        assert entry.fit.values == pytest.approx(batch._fitted(job).fit.values)


@needs_cores
def test_the_work_goes_on_here_when_a_worker_is_killed():
    here = os.getpid()

    def dies_in_a_worker(number):
        return number if os.getpid() == here else os._exit(1)

    assert list(parallel._in_workers(dies_in_a_worker, range(4), 0, no_progress)) == [0, 1, 2, 3]


@needs_cores
def test_workers_and_commands_run_with_no_console(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.stdout = sys.stderr = None")
    script = (
        "import os; from eisbreaker.app.main import main; from eisbreaker.models import parallel\n"
        "assert main(['simulate', '--model', 'R0', '--set', 'R0=1']) == 0\n"
        "assert os.getpid() not in parallel._in_workers(lambda _: os.getpid(), [0, 1], 0, abs)"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    assert subprocess.call([sys.executable, "-c", script], env=environment) == 0
