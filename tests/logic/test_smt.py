import random

import pytest
import z3

from satloom import InputError
from satloom.files.reading import read_blocks
from satloom.logic.smt.script import Script
from satloom.solver.settings import Settings

from support import answers

HEAD = "(declare-fun x () Real)(declare-const y Real)(declare-const |a b| Bool)(declare-const p Bool)\n"


def run(text, **options):
    return "".join(f"{reply}\n" for _, reply in Script(Settings(**options)).run([text]))


def by_z3(text):
    context = z3.Context()
    return z3.Z3_eval_smtlib2_string(context.ref(), text)


@pytest.mark.parametrize("row", answers("smt"))
def test_public_benchmarks(row):
    assert [reply for _, reply in Script(Settings()).run(read_blocks(row["path"]))] == [row["verdict"]]


def term(rng, sort, depth):
    def some(kind, count=None):
        return " ".join(term(rng, kind, depth - 1) for _ in range(count or rng.randint(2, 3)))

    if depth <= 0:
        return rng.choice(
            ["x", "y", "x", "y", "1", "2.5", "(- 3)", "(/ 1 3)"] if sort == "Real" else ["p", "|a b|", "true"]
        )
    choices = [
        lambda: f"(ite {some('Bool', 1)} {some(sort, 2)})",
        lambda: f"(let ((x {some('Real', 1)}) (y x)) {some(sort, 1)})",
    ]
    if sort == "Real":
        choices += [
            lambda: f"({rng.choice('+-')} {some(sort)})",
            lambda: f"(* 2 {some(sort, 1)})",
            lambda: f"(top {some(sort, 2)})",
        ]
    else:
        choices += [lambda: f"({rng.choice(['<', '<=', '=', '>=', '>', 'distinct'])} {some('Real')})"] * 4
        choices += [
            lambda: f"({rng.choice(['and', 'or', 'xor', '=>', '=', 'distinct'])} {some(sort)})",
            lambda: f"(not {some(sort, 1)})",
        ]
    return rng.choice(choices)()


def test_random_scripts_agree_with_z3():
    for seed in range(100):
        rng, text = random.Random(seed), HEAD + "(define-fun top ((u Real) (x Real)) Real (ite (< u x) x (+ u y)))"
        for _ in range(3):
            text += f"(push 2)(assert {term(rng, 'Bool', 3)})(check-sat)"
            text += f"(check-sat-assuming ((not p) |a b|))(pop {rng.randint(0, 2)})"
        assert run(text, cross_check=True) == by_z3(text), text


@pytest.mark.parametrize(
    "commands",
    [
        "(assert (and (= (* 3 x) (- 1)) (= y 2) p (not |a b|)))(check-sat)"
        "(get-value (x y (+ x y) p |a b| (ite p x 1)))",
        '(echo "say hello")(check-sat)(exit)(check-sat)',
        "(assert (! (< x 0) :named low))(assert (! p :named idle))(assert (! (> x 1) :named high))"
        "(check-sat)(get-unsat-core)",
        "(push)(declare-const z Bool)(assert z)(check-sat)(pop)(declare-const z Real)(assert (< z z))(check-sat)",
        "(assert (=> p (< x x)))(check-sat-assuming (p |a b|))(get-unsat-core)",
    ],
)
def test_replies_are_worded_as_z3_does(commands):
    text = "(set-option :produce-unsat-cores true)" + HEAD + commands
    assert run(text) == by_z3(text)


def test_a_model_can_be_read_by_z3():
    claim = "(assert (and (< 0 x y (/ 1 1000)) (xor p |a b|)))(check-sat)"
    verdict, model = run(f"{HEAD}{claim}(get-model)").split("\n", 1)
    assert verdict + "\n" == by_z3(model.strip()[1:-1] + claim) == "sat\n"
    assert "model is not available" in run("(assert false)(check-sat)(get-model)")


def test_deep_nesting():
    depth = 30_000
    assert run(
        f"{HEAD}(assert {'(let ((x (+ x 1))) (not ' * depth}(= x y){'))' * depth})(check-sat)(get-value ((- y x)))"
    ) == (f"sat\n(((- y x) {depth}.0))\n")


@pytest.mark.parametrize(
    "command, complaint",
    [
        ("(set-logic QF_LIA)", "logic 'QF_LIA'"),
        ("(declare-const n Int)", "sort 'Int'"),
        ("(assert (< (* x y) 1))", "nonlinear"),
        ("(assert (< (/ 1 x) 1))", "nonlinear"),
        ("(declare-fun f (Real) Real)", "uninterpreted"),
        ("(assert (forall ((z Real)) p))", "quantifier"),
        ("(assert (< z 1))", "unknown constant 'z'"),
        ("(assert (+ x 1))", "Real, where Bool"),
        ("(assert (and p x))", "sorts"),
        ("(declare-const x Real)", "already declared"),
        ("(define-fun f ((u Real)) Real (f (/ 1 0)))", "unknown function 'f'"),
        ("(pop)", "below"),
        ("(assert p", "never closed"),
        ("(minimize x)", "'minimize' is not supported"),
    ],
)
def test_what_is_outside_the_logic_is_refused_with_its_line(command, complaint):
    with pytest.raises(InputError, match=f"line 2: .*({complaint})"):
        run(HEAD + command)


def test_the_status_is_never_the_answer():
    assert run("(set-info :status unsat)(check-sat)(set-info :status sat)(assert false)(check-sat)") == "sat\nunsat\n"
