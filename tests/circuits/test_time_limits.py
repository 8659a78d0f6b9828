import pytest

from satloom import QBF, Circuit, TimeLimit
from satloom.circuits.prover import Prover

NAMES = [f"x{i}" for i in range(40)]  # too many to try them all


def parity(*orders):
    lines = [f"INPUT({name})" for name in NAMES]
    for at, order in enumerate(orders):
        lines += [f"OUTPUT(o{at})", f"o{at} = XOR({', '.join(order)})"]
    return Circuit.parse("\n".join(lines))


SHUFFLED = [*NAMES[:-4], *NAMES[-4::2], *NAMES[-3::2]]
QUESTIONS = {
    "difference": lambda **how: parity(NAMES).difference(parity(SHUFFLED), **how),
    "reduced": lambda **how: parity(NAMES, SHUFFLED).reduced(**how),
    "quantified": lambda **how: QBF.parse("#QCIR-G14\nforall(x)\nexists(y)\noutput(g)\ng = xor(x, y)").solve(**how),
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_time_limit_in_the_cross_check_says_so(monkeypatch, question):
    genuine = Prover.search

    def search(prover, *limits):
        if prover._backend.name == "minisat":
            raise TimeLimit
        return genuine(prover, *limits)

    monkeypatch.setattr(Prover, "search", search)
    with pytest.raises(TimeLimit, match="^time limit reached while minisat was checking the answer$"):
        QUESTIONS[question](cross_check=True)
