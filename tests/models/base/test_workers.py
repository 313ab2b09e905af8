import contextlib
import os
import socket
import subprocess
import sys

import pytest
from support import arc, noisy

from eisbreaker.models.base import parallel
from eisbreaker.models.base.errors import CancelledError
from eisbreaker.models.base.workers import worker_pool
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.study.changes import batch
from eisbreaker.models.study.project.project import Entry


def shared(function, items):
    """The results of a job whose one worker is ready from the start."""
    job = parallel._SharedJob(function, items, 1, 2)
    job._trials[0].result()
    return list(job.results())


def test_this_process_and_a_worker_share_a_job_and_keep_its_order():
    results = shared(lambda number: (number, os.getpid()), range(51))
    numbers, processes = zip(*results, strict=True)
    assert list(numbers) == list(range(51))
    assert os.getpid() in processes and len(set(processes)) == 2


def test_a_long_job_reports_progress_and_can_be_cancelled(monkeypatch):
    monkeypatch.setattr(parallel, "_WORTH_WORKERS_S", 0)
    monkeypatch.setattr(parallel, "_TIMED_S", 0)
    monkeypatch.setattr(parallel, "spare_cores", lambda: 1)
    shares = []
    results = parallel.map_with_progress(abs, range(0, -50, -1), shares.append)
    assert list(results) == list(range(50)) and shares == sorted(shares) and shares[-1] == 1

    def cancel(done):
        if done > 0.5:
            raise CancelledError

    with pytest.raises(CancelledError):
        list(parallel.map_with_progress(abs, range(50), cancel))


def test_a_worker_fits_as_this_process_does():
    job = Entry(noisy(2 + arc(5, 1e-3)), "a", model=model_named("randles")), Cell()
    there = worker_pool(1).submit(batch._fitted, job).result()
    assert there.fit.values == pytest.approx(batch._fitted(job).fit.values)


def test_the_work_goes_on_here_when_a_worker_is_killed():
    here = os.getpid()

    def dies_in_a_worker(number):
        return number if os.getpid() == here or number == 0 else os._exit(1)

    assert shared(dies_in_a_worker, range(20)) == list(range(20))


@pytest.mark.parametrize("frozen", [False, True])
def test_a_busy_worker_ends_when_its_parent_is_killed(tmp_path, frozen):
    # The worker holds a connection, which closes when it ends.
    (tmp_path / "holding.py").write_text(
        "import socket, time\n"
        "def hold(port):\n"
        "    with socket.create_connection(('127.0.0.1', port)):\n"
        "        time.sleep(300)\n"
    )
    with socket.create_server(("127.0.0.1", 0)) as server:
        script = (
            f"import sys, types; sys.path.append({str(tmp_path)!r})\n"
            "import holding; from eisbreaker.models.base import workers\n"
            # Only the choice of how to start workers sees the flag: this interpreter is not frozen.
            f"workers.sys = types.SimpleNamespace(frozen={frozen})\n"
            f"workers.worker_pool(1).submit(holding.hold, {server.getsockname()[1]}).result()"
        )
        server.settimeout(120)
        with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL) as parent:
            try:
                connection, _ = server.accept()
            finally:
                parent.kill()
    with connection, contextlib.suppress(ConnectionResetError):
        connection.settimeout(60)
        assert connection.recv(1) == b""


def test_workers_and_commands_run_with_no_console(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.stdout = sys.stderr = None")
    script = (
        "import os, sys; sys.stdout = sys.stderr = None; from eisbreaker.app.main import main\n"
        "from eisbreaker.models.base.workers import worker_pool\n"
        "assert main(['simulate', '--model', 'R0', '--set', 'R0=1']) == 0\n"
        "assert worker_pool(1).submit(os.getpid).result() != os.getpid()"
    )
    paths = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    assert (
        subprocess.call([sys.executable, "-c", script], env=os.environ | {"PYTHONPATH": paths}) == 0
    )
