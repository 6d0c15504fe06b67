import gc
import re
from pathlib import Path

import pytest

from kb.part21 import BrokenRecord, Record, Ref, limits, parse, write
from kb.part21.faults import RULES

DATA = "#1=NODE('N1',(0.,1.5),.FIXED.);\n#2=(BAR(#1,$)ITEM('it''s'));"

# the broken instance, its rule, the column
BROKEN = [
    ("#2=B('lost,#1);", "quote", 6),
    ("#2=B(lost',#1);", "quote", 10),
    ("#2=B('lost,'x',#1);", "quote", 13),
    ("#2=B('it's',#1);", "quote", 10),
    ("#2=B('a/*b,#1);", "quote", 6),
    ("#2=B(\u2018x\u2019,#1);", "curly_quote", 6),
    ("#2=B('x\u2019,#1);", "curly_quote", 8),
    ("#2=B(\u201cx\u201d,#1);", "curly_quote", 6),
    ("#2=B((1,#1);", "bracket", 12),
    ("#2=B(1,#1));", "bracket", 11),
    ("#2=B(1,#1", "bracket", 10),
    ("#2=B(#1,", "bracket", 9),
    ("#2=B(#1,,2);", "syntax", 9),
    ("#2=B(#1 2);", "syntax", 9),
    ("#2=B(#1,STEEL);", "syntax", 9),
    ("#2=B(#1,.STEEL);", "syntax", 9),
    ('#2=B(#1,"text");', "syntax", 9),
    ("#2=B(#1,,'see #7=C(); /*');", "syntax", 9),
    ("#2=B(#1,T(1,$));", "syntax", 12),
    ("#2=B(#1,T(2,5));", "decimal_comma", 12),
    ("#2=B(#1,\x1b[2J);", "syntax", 9),
    ("#2=B(#1 /* lost);", "comment", 9),
    ("#2=B(#1) /* lost;", "comment", 10),
    ("#2=B(#1," + "(" * 5000 + ")" * 5000 + ");", "limit", 72),
]


@pytest.mark.parametrize("gap", ["\n", "", "\n\n/* don't */\n"])
@pytest.mark.parametrize(("text", "rule", "column"), BROKEN, ids=lambda value: ascii(value)[:30])
def test_a_broken_instance_gives_one_error_and_costs_no_other(wrap, rules, content, text, rule, column, gap):
    model = parse(wrap(f"#1=A('a');\n{text}{gap}#3=C('');{gap}#4=D('d');"))
    assert rules(model) == [rule]
    (finding,) = model.findings
    assert (finding.severity, finding.instance, finding.entity) == ("error", 2, "B")
    assert (finding.line, finding.column) == (9, column)
    assert finding.message.isprintable()
    assert [type(record) for record in model.records.values()] == [Record, BrokenRecord, Record, Record]
    assert (model.records[2].text, model.records[2].mentions[0]) == (text, 1)
    written = "".join(write(model))
    assert written.isascii()
    assert content(parse(written)) == content(model)


def test_an_open_comment_does_not_swallow_instances_up_to_a_later_comment(wrap, rules):
    model = parse(wrap("#1=A(1 /* lost);\n#2=B(2);\n/* fine */\n#3=C(3);"))
    assert (list(model.records), rules(model)) == ([1, 2, 3], ["comment"])


def test_lost_quotes_in_a_row(wrap, rules):
    model = parse(wrap("\n".join(f"#{n}=A('name,1);" for n in range(1, 2001))))
    assert (len(model.records), rules(model)) == (2000, ["quote"] * 2000)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda text: text.replace("\n", "\r\n"), []),
        (lambda text: text.replace("\n", "\r"), []),
        (lambda text: text.replace("\n", ""), []),
        (lambda text: text.replace("\n", "\n\n\t"), []),
        (lambda text: text + "\x1a\0\0", []),
        (lambda text: text.replace(",", ",\n"), []),
        (lambda text: text.replace("=", " = ").replace("(", " ( "), []),
        (lambda text: "/* first */" + re.sub("[,(=\n]", r"\g<0>/* it's; #9=A(); */", text), []),
        (lambda text: text.replace("#2=", "ENDSEC;\nDATA('second',('FRAMES'));\n#2="), []),
        (lambda text: re.sub("'[^']*'|([A-Z]+)", lambda m: m[0].lower() if m[1] else m[0], text), ["lower_case"]),
        (lambda text: text.replace("NODE", "NO\nDE").replace("#2", "#\n2"), ["wrapped_token"]),
        (lambda text: text.replace(";\n", "; -- it's a #9=note();\n"), ["dash_comment"]),
        (lambda text: text.replace("#1=", "#1 "), ["missing_equals"]),
        (lambda text: text.replace("#2=", "#2"), ["missing_equals"]),
        (lambda text: text.replace(".);", ".)"), ["missing_semicolon"]),
        (lambda text: text.replace("s'));", "s'))"), ["missing_semicolon"]),
        (lambda text: text.replace("1');", "1')"), ["missing_semicolon"]),
        (lambda text: text.replace("DATA;", "DATA"), ["missing_semicolon"]),
        (lambda text: text.rstrip(";\n"), ["missing_semicolon"]),
        (lambda text: text.replace(".);", ".);;"), ["stray_text"]),
        (lambda text: text.replace(".);", ".);'"), ["stray_text"]),
        (lambda text: text.replace("#2=", "The bar's next:\n#2="), ["stray_text"]),
        (lambda text: "Subject: the model\n" + text, ["stray_text"]),
        (lambda text: text + "Regards", ["stray_text"]),
        (lambda text: text.replace("#2=", "/* open\n#2="), ["comment"]),
        (lambda text: text.replace("#2=", f"#{'1' * 19}=A();\n#2="), ["limit"]),
        (lambda text: text.replace("HEADER;", ""), ["section"]),
        (lambda text: text.replace("DATA;", ""), ["section"]),
        (lambda text: text.replace("ENDSEC;\nDATA;", ""), ["section"]),
        (lambda text: text.replace("ENDSEC;\nEND-", "END-"), ["section"]),
        (lambda text: text.replace("DATA;", "ANCHOR;\n<a>=#1;\nENDSEC;\nDATA;"), ["skipped_section"]),
    ],
)
def test_reads_as_the_clean_file(wrap, rules, content, change, expected):
    model = parse(change(wrap(DATA)))
    assert rules(model) == expected
    assert content(model) == content(parse(wrap(DATA)))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_lines_are_counted_on_both_paths(wrap, newline):
    model = parse(wrap("#1=A(1,\n2);\n\n#2=A(/*\n*/);#3=A();\n/* */\n#4=A();").replace("\n", newline))
    assert [record.line for record in model.records.values()] == [8, 11, 12, 14]


def test_a_number_defined_twice(wrap, rules, content):
    model = parse(wrap("#1=A(1);\n#2=B();\n#1=A(2);"))
    assert rules(model) == ["duplicate_instance"]
    assert "line 8 and again on line 10" in model.findings[0].message
    assert (model.records[1].parts, model.repeats) == ((("A", (1,)),), [Record(1, 10, (("A", (2,)),))])
    assert content(parse("".join(write(model)))) == content(model)


def test_instance_zero_is_kept(wrap, rules):
    model = parse(wrap("#0=A();"))
    assert (list(model.records), rules(model)) == ([0], ["instance_number"])


def test_scopes(wrap):
    model = parse(wrap("#1=&SCOPE\n#2=&SCOPE #3=C(); ENDSCOPE B(#3);\nENDSCOPE /#2,#3/ A(#2);"))
    assert not model.findings
    assert sorted(model.records) == [1, 2, 3]
    assert model.records[1] == Record(1, 8, (("A", (Ref(2),)),))


def test_a_scope_without_an_end(wrap, rules):
    model = parse(wrap("#1=&SCOPE\n#2=B();"))
    assert (sorted(model.records), rules(model)) == ([1, 2], ["syntax"])


def test_a_file_cut_anywhere_gives_one_error_and_keeps_what_is_there(wrap, rules):
    text = wrap(DATA + " /* end */")
    whole = parse(text).records
    for size in range(len("ISO-10303-21;"), len(text) - 2):
        model = parse(text[:size])
        assert rules(model) == ["truncated"], text[:size]
        for number, ending in ((1, ".FIXED.)"), (2, "s'))")):
            assert (model.records.get(number) == whole[number]) == (ending in text[:size])


@pytest.mark.parametrize(
    ("old", "new", "rule", "severity"),
    [
        ("2024-05-31T", "31-2024-5T", "time_stamp", "warning"),
        (",'D'", "", "header", "error"),
        (",'D'", ",'D','E'", "header", "error"),
        ("('A')", "$", "header", "error"),
        ("('A')", "(4)", "header", "error"),
        ("'C'", "('C')", "header", "error"),
        ("FILE_DESCRIPTION", "!OWN", "header", "error"),
        ("FILE_SCHEMA", "FILE_INFO(1);FILE_SCHEMA", "header", "error"),
        ("('FRAMES')", "'FRAMES'", "header", "error"),
        ("'FRAMES'", "'FRAMES", "quote", "error"),
        ("'FRAMES'", "\u2018FRAMES\u2019", "curly_quote", "error"),
        ("'D','')", "'D',')", "quote", "error"),
        ("frame.stp", "C:\\jobs\\frame.stp", "escape", "warning"),
    ],
)
def test_a_faulty_header_costs_neither_schema_nor_data(wrap, rules, old, new, rule, severity):
    model = parse(wrap(DATA).replace(old, new))
    assert (rules(model), model.findings[0].severity) == ([rule], severity)
    assert (model.schemas, list(model.records)) == (("FRAMES",), [1, 2])


def test_string_limit(wrap, rules, monkeypatch):
    monkeypatch.setattr(limits, "MAX_STRING", 100)
    model = parse(wrap(f"#1=A('{'x' * 101}');\n#2=B();"))
    assert (list(model.records), rules(model)) == ([1, 2], ["limit"])


@pytest.mark.parametrize("tail", ["", "/* for the careful parser */"])
def test_a_long_list(wrap, tail):
    members = range(1, 50_001)
    model = parse(wrap(f"#1=A(({','.join(f'#{n}' for n in members)}){tail});"))
    assert model.records[1].parts == (("A", (tuple(members),)),)


def test_the_garbage_collector_is_left_on(wrap):
    parse(wrap(DATA))
    assert gc.isenabled()


def test_the_manual_lists_every_rule():
    page = (Path(__file__).parents[2] / "docs" / "input.md").read_text(encoding="utf-8")
    listed = dict(re.findall(r"^\| `part21\.(\w+)` \| (\w+)", page, re.MULTILINE))
    assert listed == {name: rule.severity for name, rule in RULES.items()}
