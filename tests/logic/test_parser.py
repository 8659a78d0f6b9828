import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satloom import InputError, parse


@pytest.mark.parametrize(
    "spellings, printed",
    [
        (["~p", "!p", "¬p", "not p", "NOT(p)"], "~p"),
        (["p&q", "p && q", "p∧q", "p /\\ q", "p and q"], "p & q"),
        (["p|q", "p || q", "p∨q", "p \\/ q", "p or q"], "p | q"),
        (["p^q", "p ⊕ q", "p xor q"], "p ^ q"),
        (["p->q", "p => q", "p→q"], "p -> q"),
        (["p<->q", "p <=> q", "p↔q"], "p <-> q"),
        (["⊤ | ⊥", "true or False"], "true | false"),
        (["a -> (b -> c)", "a -> b -> c"], "a -> b -> c"),
        (["(((((~a) & b) ^ c) | d) -> e) <-> f"], "~a & b ^ c | d -> e <-> f"),
        (["a <-> (b -> (c | (d ^ (e & (~f)))))"], "a <-> b -> c | d ^ e & ~f"),
        (["x+2*y>=z", "x + 2y ≥ z", "(x + y*2) >= z"], "x + 2*y >= z"),
        (["0 < x <= 0.5", "0<x & x<=1/2"], "0 < x & x <= 1/2"),
        (["~x<-1", "not (x < -1)"], "~(x < -1)"),
    ],
)
def test_spellings_and_binding(spellings, printed):
    assert {str(parse(text)) for text in spellings} == {printed}


@pytest.mark.parametrize(
    "text, complaint",
    [
        ("", "column 1: expected a variable"),
        ("p & & q", "column 5: expected a variable"),
        ("p q", "column 3: expected an operator"),
        ("p & (q | r", "column 5: this bracket is never closed"),
        ("p)", "column 2: this '\\)' closes nothing"),
        ("p $ q", "column 3"),
        ("p &\n  q ->", "line 2, column 7"),
        ("x * y > 0", "column 3: this term is nonlinear"),
        ("x / 0 > 0", "column 3: division by zero"),
        ("x & x > 0", "both as a truth value and as a number"),
        ("x + 1", "column 1: a number where a formula"),
    ],
)
def test_an_error_points_at_its_column(text, complaint):
    with pytest.raises(InputError, match=complaint):
        parse(text)


@settings(derandomize=True, deadline=None, max_examples=500, database=None)
@given(st.lists(st.sampled_from("p x y 2 0 ( ) ~ & -> < = + - * / true".split()), max_size=7))
def test_any_words_give_a_formula_that_reads_back_or_an_input_error(words):
    try:
        printed = str(parse(" ".join(words)))
    except InputError as error:
        assert "column" in str(error)
    else:
        assert str(parse(printed)) == printed
