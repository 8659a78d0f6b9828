"""solve fraig"""

from __future__ import annotations

from satloom import Circuit
from satloom.commands.context import Context
from satloom.commands.table import SOLVED, TIME_LIMIT
from satloom.errors import TimeLimit, several
from satloom.files.writing import check_circuit_name


def run(context: Context) -> int:
    options = context.start(context.options.source)
    check_circuit_name(options.result)
    context.refuse(["json"] * (options.result == "-"), "and the circuit cannot both go to stdout")
    circuit, code = Circuit.read(options.source, format=options.input_format), SOLVED
    try:
        reduced = circuit.reduced(**context.solving())
    except TimeLimit as error:
        if error.best is None:
            raise
        context.console.note("time limit reached: more gates may be equal")
        reduced, code = error.best, TIME_LIMIT
    before, after = circuit.gates, reduced.gates
    summary = f"{several(before, 'gate')}, reduced to {after}"
    reduced.write(options.result)
    if options.result == "-":
        context.console.note(summary)
    else:
        status = "unknown" if code else "sat"
        context.result(summary, status, gates_before=before, gates_after=after)
    return code
