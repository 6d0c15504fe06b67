import pytest

from kb.part21 import OMITTED, Binary, Enum, Malformed, Ref, Typed, format_parameter, parse, parse_parameter

# text, value, the rule that it breaks
VALUES = [
    ("$", None, None),
    ("*", OMITTED, None),
    ("-12", -12, None),
    ("+7", 7, None),
    ("#92000000000", Ref(92_000_000_000), None),
    ("#007", Ref(7), None),
    ("1.", 1.0, None),
    ("1.E-3", 0.001, None),
    ("-0.0", -0.0, None),
    ("1e5", 1e5, "real_form"),
    ("2.5e-013", 2.5e-13, "real_form"),
    ("-.5", -0.5, "real_form"),
    (".T.", Enum("T"), None),
    (".TRUE.", Enum("TRUE"), None),
    (".steel.", Enum("STEEL"), "lower_case"),
    ('"0"', Binary(""), None),
    ('"23B"', Binary("111011"), None),
    ("PARAMETER_VALUE(0.)", Typed("PARAMETER_VALUE", 0.0), None),
    ("INF (NAN((1)))", Typed("INF", Typed("NAN", (1,))), None),
    ("((0.,0.),(1.,0.),(0.,0.))", ((0.0, 0.0), (1.0, 0.0), (0.0, 0.0)), None),
    ("( )", (), None),
    ("(0,5)", (0, 5), None),
    ("'it''s /* ; #12=A(); ) --'", "it's /* ; #12=A(); ) --", None),
    ("'a);\n#2=B(1);'", "a);#2=B(1);", None),
    ("'wrap\nped'", "wrapped", None),
    ("'it'\n's'", "it's", None),
    ("'" + "B1".ljust(255) + "'", "B1".ljust(255), None),
    (r"'\X\E4 \S\d \X2\00E4\X0\ \X4\000000E4\X0\'", "ä ä ä ä", None),
    (r"'\PB\\S\9 \PA\\S\9'", "š ¹", None),
    (r"'a\X2\\X0\b\X4\\X0\'", "ab", None),
    (r"'\X2\D83DDE00\X0\'", "\U0001f600", None),
    (r"'see \S\' 4'", "see § 4", None),
    (r"'see \S\''", "see §", None),
    (r"'see \S\'' 4'", "see § 4", None),
    (r"'\X2\00E4\X0\\S\'4'", "ä§4", None),
    (r"'C:\\S\\'", "C:\\S\\", None),
    (r"'C:\jobs\'", "C:\\jobs\\", "escape"),
    (r"'C:\S\'", "C:\\S\\", "escape"),
    (r"'\\server\S\x\PA\X\Data'", r"\\server\S\x\PA\X\Data", "escape"),
    (r"'C:\Pl\X2\00E4\X0\ne\a'", r"C:\Pläne\a", "escape"),
    *((f"'{text}'", text, "escape") for text in (r"\X2\00E", r"\X2\0E4\X0\.", r"\X\G1", r"\X2\D800\X0\.")),
    *((f"'{text}'", text, "escape") for text in (r"\X4\00110000\X0\.", r"\X4\0000DC00\X0\.")),
    *((text, Malformed(text), "non_finite") for text in ("nan.", "inf.", "-nan(ind)", "NaN", "-Infinity", "1.E999")),
    *((text, Malformed(text), "non_finite") for text in ("1.#INF", "-1.#IND00", "1.#QNAN0e+000")),
    *((text, Malformed(text), "limit") for text in ("9" * 101, "#" + "9" * 19)),
]


@pytest.mark.parametrize(("text", "value", "rule"), VALUES)
def test_value(wrap, rules, text, value, rule):
    model = parse(wrap(f"#1=A({text},'x');\n#3=C('y');"))
    assert repr(model.records[1].parts) == repr((("A", (value, "x")),))
    assert list(model.records) == [1, 3]
    assert rules(model) == ([rule] if rule else [])
    assert all((finding.instance, finding.entity, finding.line) == (1, "A", 8) for finding in model.findings)
    assert repr(parse_parameter(format_parameter(value))) == repr(value)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1.0, "1."),
        (100.0, "100."),
        (1e-5, "1.E-05"),
        (1.5e300, "1.5E+300"),
        (0.1 + 0.2, "0.30000000000000004"),
        ("ä'\\\n", r"'\X2\00E4\X0\''\\\X2\000A\X0\'"),
        ("\U0001f600", r"'\X4\0001F600\X0\'"),
        (Binary("1"), '"31"'),
    ],
)
def test_written_form(value, text):
    assert format_parameter(value) == text


@pytest.mark.parametrize("text", ["", "steel", "(1,", "1 2", "'open", "(" * 10_000])
def test_text_that_is_no_value_is_malformed(text):
    assert parse_parameter(text) == Malformed(text)
