"""solve check-proof"""

from __future__ import annotations

from satloom.cnf import CNF
from satloom.commands.console import json_line
from satloom.commands.context import Context
from satloom.commands.reports import record_size
from satloom.commands.table import NO_SOLUTION, SOLVED
from satloom.errors import InputError
from satloom.solver.proofs.checker import find_flaw
from satloom.solver.proofs.reading import read_proof


def run(context: Context) -> int:
    options, settings = context.options, context.settings()
    if options.source == options.refutation == "-":
        raise InputError("only one of the formula and the proof can come from stdin")
    cnf = CNF.read(options.source)
    record_size(context, cnf)
    flaw = find_flaw(cnf, *read_proof(options.refutation), settings.deadline)
    if context.is_json:
        fields = (
            {"status": "unknown", "verified": False, "reason": flaw} if flaw else {"status": "unsat", "verified": True}
        )
        context.console.print(json_line(fields))
    else:
        context.console.print(f"s NOT VERIFIED\nc {flaw}" if flaw else "s VERIFIED")
    return NO_SOLUTION if flaw else SOLVED
