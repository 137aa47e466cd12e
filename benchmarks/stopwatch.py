"""What the window benchmarks share. It imports nothing of scorer, so the peer can use it too."""

import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

SIZE = 1600, 900
BETWEEN_KEYS_S = 1 / 30


def key_times(app, press, n, pause_s=BETWEEN_KEYS_S):
    """Milliseconds from when each key is due until the X server has the finished picture.

    Timers and background threads run between keys, so a stall that they cause is counted.
    """
    times = []
    for index in range(n):
        due = time.perf_counter() + pause_s
        while time.perf_counter() < due:
            app.processEvents()
            time.sleep(max(0, min(0.002, due - time.perf_counter())))
        press(index)
        app.sync()
        times.append(1000 * (time.perf_counter() - due))
    return times


def spread(times):
    """The median and the 95th percentile."""
    return [round(statistics.median(times), 1), round(statistics.quantiles(times, n=20)[-1], 1)]


def memory_mb(which="VmHWM"):
    """Peak resident memory, or with VmRSS the present. Linux only."""
    lines = Path("/proc/self/status").read_text("ascii").splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(which)) // 1024


def since_start():
    return round(time.time() - float(os.environ["STARTED_AT"]), 2)


@contextmanager
def bench_room():
    """A virtual screen, and a scratch folder that also holds the caches and preferences."""
    compileall.compile_dir(Path(__file__).parents[1] / "scorer", quiet=1)  # as an installer does
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1920x1080x24"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server,
        tempfile.TemporaryDirectory() as scratch,
    ):
        os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
        os.environ.update(SCORER_HOME=scratch, XDG_CONFIG_HOME=scratch, XDG_RUNTIME_DIR=scratch)
        try:
            yield Path(scratch)
        finally:
            server.terminate()


def in_new_process(script, *words, python=sys.executable):
    """Run a script's measuring half, which prints JSON on its last line."""
    env = os.environ | {"STARTED_AT": str(time.time())}
    output = subprocess.check_output([python, script, *map(str, words)], env=env, text=True)
    return json.loads(output.splitlines()[-1])
