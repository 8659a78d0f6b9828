"""Runs whole processes side by side, and prints Markdown tables."""

import csv
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
DATA = HERE.parent.parent / "shared" / "data"
SOLVE = [sys.executable, "-m", "satloom"]
_scratch = tempfile.TemporaryDirectory(prefix="satloom-benchmark-")
SCRATCH = Path(_scratch.name)


class Run(NamedTuple):
    seconds: float
    code: int | None  # None at the time limit
    out: str
    err: str


def data(path):
    if not (DATA / path).exists():
        print(f"skipped: the public data ({path}) is not beside the checkout")
        sys.exit(0)
    return DATA / path


def answers(folder):
    rows = csv.reader(data(f"{folder}/answers.tsv").read_text().splitlines()[1:], delimiter="\t")
    return {data(folder) / row[0]: row[1] for row in rows}


def peer(script, *arguments):
    return [sys.executable, HERE / "peers" / f"{script}.py", *arguments]


def installed(program):
    if shutil.which(program) is None:
        print(f"skipped: {program} is not installed", file=sys.stderr)
    return shutil.which(program) is not None


def run(command, limit=600, stdin=os.devnull):
    with open(stdin) as source, tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdin=source, stdout=out, stderr=err, process_group=0)
        timer = threading.Timer(limit, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        try:
            code = process.wait()
        finally:
            timer.cancel()
            process.kill()
        seconds = time.perf_counter() - started
        out.seek(0)
        err.seek(0)
        return Run(seconds, None if seconds >= limit else code, out.read(), err.read())


def race(*commands, repeats=3, **keywords):
    """Each command's fastest run. They take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[run(command, **keywords) for command in commands] for _ in range(repeats)]
    return [min(runs) for runs in zip(*rounds, strict=True)]


def typical_round(ours, theirs, repeats=41, **keywords):
    """For very short jobs: the pair of runs with the median ratio. A best run may fall in a fast spell of its own."""
    rounds = [(run(ours, **keywords), run(theirs, **keywords)) for _ in range(repeats)]
    return sorted(rounds, key=lambda pair: pair[1].seconds / pair[0].seconds)[repeats // 2]


def peak_megabytes(command, limit=600):
    """Measured from a small parent, since a child's peak starts at its parent's size."""
    wrapper = (
        "import os, sys; child = os.spawnvp(os.P_NOWAIT, sys.argv[1], sys.argv[1:]); "
        "print(os.wait4(child, 0)[2].ru_maxrss, file=sys.stderr)"
    )
    return int(run([sys.executable, "-S", "-c", wrapper, *command], limit).err.split()[-1]) / 1024


def stats(result):
    pairs = (line.rpartition(": ") for line in result.err.splitlines())
    return {name: float(number) for name, _, number in pairs if number.replace(".", "").isdigit()}


def table(header, rows):
    def cell(value):
        return (f"{value:.3g}" if value < 1000 else f"{value:,.0f}") if isinstance(value, float) else str(value)

    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(cell, row))} |", flush=True)


def versus(job, ours, theirs, name, target):
    return job, ours.seconds, name, theirs.seconds, theirs.seconds / ours.seconds, target


VERSUS = ("job", "satloom, s", "peer", "peer, s", "peer / satloom", "target")
