"""Generated input: round trips, the fast path against the careful parser, and damage of any kind."""

from unittest.mock import patch

from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from kb.part21 import (
    OMITTED,
    Binary,
    Enum,
    Malformed,
    Record,
    Ref,
    Typed,
    format_parameter,
    format_parts,
    parse,
    parse_parameter,
    statements,
    write,
)

examples = settings(max_examples=150, deadline=None, database=None, suppress_health_check=list(HealthCheck))

names = st.sampled_from(["A", "NODE", "B_2", "INF", "DATA", "E5"])
values = st.recursive(
    st.one_of(
        st.sampled_from([None, OMITTED, Malformed("nan."), Malformed("-1.#IND")]),
        st.integers(),
        st.floats(allow_nan=False, allow_infinity=False),
        st.text(),
        st.text("'\\SX2#=;(),/*\n"),
        st.builds(Ref, st.integers(1, 10**18 - 1)),
        st.builds(Enum, names),
        st.builds(Binary, st.text("01")),
    ),
    lambda inner: st.lists(inner, max_size=4).map(tuple) | st.builds(Typed, names, inner),
    max_leaves=8,
)
instances = st.lists(st.tuples(names, st.lists(values, max_size=4).map(tuple)), min_size=1, max_size=2).map(tuple)
slips = st.lists(
    st.tuples(st.integers(0, 200), st.integers(0, 2), st.sampled_from([*"'\"(),;=#$*.\\ \ne1", "", "/*", "\\S\\"])),
    max_size=3,
)


def mistype(text, slips):
    for position, removed, added in slips:
        position %= len(text) + 1
        text = text[:position] + added + text[position + removed :]
    return text


@seed(21)
@examples
@given(values)
def test_a_value_survives_a_round_trip(value):
    text = format_parameter(value)
    assert text.isascii()
    assert text.isprintable()
    assert repr(parse_parameter(text)) == repr(value)


@seed(21)
@examples
@given(st.lists(instances, max_size=3))
def test_a_file_survives_a_round_trip(wrap, content, instances):
    model = parse(wrap(""))
    model.records = {n: Record(n, 0, parts, len(parts) > 1) for n, parts in enumerate(instances, 1)}
    assert content(parse("".join(write(model)))) == content(model)


@seed(21)
@examples
@given(instances, slips)
def test_the_fast_path_agrees_with_the_careful_parser(wrap, parts, slips):
    body = mistype(format_parts(parts, len(parts) > 1), slips)
    text = wrap(f"#1={body};\n#2={body};")
    with patch.object(statements.Walk, "_regular_instances", lambda self, offset: offset):
        careful = parse(text)
    assert repr(parse(text)) == repr(careful)


@seed(21)
@examples
@given(slips)
def test_damage_to_one_instance_costs_no_other(wrap, content, slips):
    damaged = mistype("B('it''s',(#1,2.5),.T.,C('x'),$);", slips)
    model = parse(wrap(f"#1=A('a');\n#2={damaged}\n#3=C('',1);\n#4=D('d');"))
    expected = [(("A", ("a",)),), (("C", ("", 1)),), (("D", ("d",)),)]
    assert [model.records[number].parts for number in (1, 3, 4)] == expected
    assert 2 in model.records
    assert content(parse("".join(write(model)))) == content(model)
