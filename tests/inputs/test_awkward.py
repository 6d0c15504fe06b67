"""Faulty and unusual files, from the command line to the graph."""

import csv
import io
import re

import pytest

import kb

LONG = 5000


@pytest.fixture
def edited(examples, tmp_path):
    """Write an example again, with each piece of text replaced by the next."""

    def write(*changes, example="portal_frame.stp"):
        text = (examples / example).read_text(encoding="utf-8")
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / example).write_text(text, encoding="utf-8")
        return tmp_path / example

    return write


def column(path, query):
    return [row[0].value for row in kb.open(path).query(query).terms]


NODE = "#62=NODE('N2',#11,$,#50);"
POINT = "#11=CARTESIAN_POINT('Left eaves',(0.,0.,5000.));"
END = "#80=ELEMENT_NODE_CONNECTIVITY(1,'Start Node',#61,#71,$,$);"
BASE = "#52=BOUNDARY_CONDITION_LOGICAL('Pinned base',$,.F.,.F.,.F.,.F.,.T.,.F.);"
# (the sound line, the line as typed, words of the cause, words of the fix)
SLIPS = [
    (NODE, "#62=NODE('N2,#11,$,#50);", "quote is lost", "quote (')"),
    (NODE, "#62=NODE(\u2018N2\u2019,#11,$,#50);", "curly quote", "straight quotes"),
    (NODE, '#62=NODE("N2",#11,$,#50);', '`"N2"', "single quotes"),
    (NODE, "#62=NODE(N2,#11,$,#50);", "bare word `N2`", "'text'"),
    (NODE, "#62=NODE('N2',#11,$,#50;", "bracket is not closed", "Add the lost bracket"),
    (NODE, "#62=NODE('N2',#11,$,#50)", "no `;`", "Put ;"),
    (NODE, "#62 NODE('N2',#11,$,#50);", "no `=`", "Put ="),
    (NODE, "#62=NODE('N2',#11,,#50);", "a value should come here", "Write $"),
    (NODE, "#62=NODE('N2' #11,$,#50);", "`,` or `)` should come here", "comma"),
    (NODE, "#62=NODE('N2';#11;$;#50);", "`,` or `)` should come here", "commas"),
    (NODE, "#62=NOED('N2',#11,$,#50);", "no entity NOED", "NODE?"),
    (NODE, "#62=NODE('N2',#11,#50);", "takes 4 attributes", "restraints"),
    (NODE, "#62=NODE('N2',11,$,#50);", "holds 11", "#11"),
    (NODE, "#62=NODE('N2','#11',$,#50);", "holds '#11'", "#11"),
    (NODE, "#62=NODE('N2',(#11),$,#50);", "holds (#11)", "brackets"),
    (NODE, "#62=NODE(2,#11,$,#50);", "holds 2", "'2'"),
    (NODE, "#62=NODE('N2',#11,'',#50);", "holds ''", "`$`"),
    (NODE, "#62=NODE('N2',#1111,$,#50);", "#1111, which is not in the file", "Correct the number"),
    (NODE, "#62=NODE('N2',#11,*,#50);", "holds *", "`$`"),
    (POINT, POINT.replace("5000.", "'5000.'"), "holds '5000.'", "without quotes"),
    (POINT, POINT.replace("5000.", "5000,5"), "4 members", "decimal comma"),
    (POINT, POINT.replace("(0.,0.,5000.)", "5000."), "holds 5000.", "(5000.)"),
    (NODE, "#62=NODE('N2',#11,$,#50));", "no opening one", "remove the spare"),
    (END, END.replace("(1,", "(1.,"), "holds 1.", "Write 1 without a decimal point"),
    (BASE, BASE.replace(".T.", "1"), "holds 1", ".T. for true"),
    *((POINT, POINT.replace("5000.", x), f"`{x}` is not a finite", "zero") for x in ("nan.", "-nan(ind)", "1.#INF")),
]


@pytest.mark.parametrize(("sound", "typed", "cause", "fix"), SLIPS, ids=[slip[1] for slip in SLIPS])
def test_a_slip_gives_one_finding_with_its_cause_and_fix(edited, check, sound, typed, cause, fix):
    path = edited(sound, typed)
    [finding] = check(path).findings
    assert path.read_text(encoding="utf-8").splitlines()[finding.line - 1] == typed
    assert finding.severity == "error"
    assert cause in finding.message
    assert fix in finding.hint


def test_a_comment_that_lost_its_end_says_what_it_hides(edited, check):
    path = edited(NODE, f"/* eaves\n{NODE}", "#64=", "/* right */ #64=")
    [finding] = [each for each in check(path).findings if each.rule == "part21.hidden_instances"]
    assert "hides 2 instances from `#62` on" in finding.message
    assert path.read_text(encoding="utf-8").splitlines()[finding.line - 1] == "/* eaves"


@pytest.mark.parametrize("comment", ["/* #9=NODE('old',#11,$,#50); */ /* why */", "/* see /* and #9= */"])
def test_other_comments_hide_nothing(edited, check, comment):
    assert check(edited(NODE, comment + NODE)).rules == []


@pytest.mark.parametrize("example", ["portal_frame.stp", "simple_beam.ifc", "heinisuo_frame.stp"])
@pytest.mark.parametrize("share", [0.45, 0.7, 0.95])
def test_a_cut_file_gives_one_error_and_keeps_what_is_there(examples, tmp_path, check, example, share):
    text = (examples / example).read_text(encoding="utf-8")
    text = text[: int(len(text) * share)]
    (tmp_path / example).write_text(text, encoding="utf-8")
    report = check(tmp_path / example)
    assert [each.rule for each in report.findings if each.severity == "error"] == ["part21.truncated"]
    assert report.instances == len(re.findall(r"^#\d+", text, re.MULTILINE))


def test_a_windows_path_is_kept_as_typed(edited, check):
    path = edited("'N2'", r"'C:\Steel\new\X2\'")
    assert check(path).rules == ["part21.escape"]
    assert "C:\\Steel\\new\\X2\\" in column(path, "SELECT ?name { ?node cis2:node_name ?name }")


def test_a_padded_name_is_stored_whole_and_found_and_shown_trimmed(edited, check, steelkb):
    path = edited("'N1',#10", f"'{'N1':255}',#10", "'N5',#14,#52", f"'{'N5':255}',#14,*")
    assert "N1".ljust(255) in column(path, "SELECT ?name { ?node cis2:node_name ?name }")
    assert [finding.name for finding in check(path, "--only", "schema").findings] == ["N5"]
    assert "#61" in steelkb("trace", path, "N1").out
    [row] = kb.open(path).query("supports", {"node": "N1"}).terms
    assert '"N1"' in map(str, row)


def test_a_loose_header_costs_no_data(edited, check):
    report = check(edited("'2026-12-20T00:00:00'", "'20/12/2026 9:15 AM'"))
    assert (report.status, report.rules) == (0, ["part21.time_stamp"])
    short = check(edited(",'','','');", ");"))
    assert (short.rules, short.instances) == (["part21.header"], report.instances)


def test_instance_numbers_beyond_32_bits(examples, tmp_path, check):
    path = tmp_path / "model.stp"
    path.write_text(re.sub(r"#(\d+)", lambda n: f"#{2**53 + int(n[1])}", (examples / "portal_frame.stp").read_text()))
    assert check(path).rules == []
    assert column(path, "SELECT ?n { ?node cis2:node_name 'N1' ; kb:number ?n }") == [str(2**53 + 61)]


@pytest.mark.parametrize(
    ("content", "said"), [(b"", "is empty"), (bytes(4096), "only zero bytes"), (b"%PDF-1.7\n", "is a PDF")]
)
def test_what_is_no_model_is_named_in_one_line(tmp_path, steelkb, content, said):
    (tmp_path / "model.stp").write_bytes(content)
    run = steelkb("check", tmp_path / "model.stp")
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert said in run.err


@pytest.mark.parametrize(("schema", "said"), [("CIMSTEEL_LPM", "CIS/1"), ("AUTOMOTIVE_DESIGN", "schema add")])
def test_an_unknown_schema_is_named_in_one_line(part21_file, steelkb, schema, said):
    run = steelkb("check", part21_file("", schema))
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert schema in run.err
    assert said in run.err


@pytest.mark.parametrize("ring", [False, True])
def test_a_long_chain_of_placements(edited, check, ring):
    parents = [*(f"#{1001 + n}" for n in range(LONG - 1)), "#21" if ring else "$"]
    chain = "".join(f"#{1000 + n}=IFCLOCALPLACEMENT({parent},#7);\n" for n, parent in enumerate(parents))
    path = edited("#21=IFCLOCALPLACEMENT($", f"{chain}#21=IFCLOCALPLACEMENT(#1000", example="simple_beam.ifc")
    report = check(path)
    assert [rule for rule in report.rules if rule.startswith("topology.")] == ["topology.cycle"] * ring


@pytest.mark.parametrize("ring", [False, True])
def test_a_long_chain_of_child_systems(edited, check, ring):
    system = "#{}=(COORD_SYSTEM('C','',$,3) COORD_SYSTEM_CARTESIAN_3D(#999) COORD_SYSTEM_CHILD(#{}));\n"
    chain = "".join(system.format(1000 + n, 1001 + n) for n in range(LONG))
    top = system.format(1000 + LONG, 1000) if ring else f"#{1000 + LONG}=COORD_SYSTEM_CARTESIAN_3D('T','',$,3,#999);"
    path = edited(NODE, f"{NODE}#999=AXIS2_PLACEMENT_3D('',#10,$,$);{chain}{top}", "geometry',(", "geometry',(#999,")
    assert check(path).rules == ["topology.cycle"] * ring


def test_a_hostile_name_stays_text(edited, steelkb):
    name = r'=1+1 [red]\X\1B[2J"} DROP ALL'
    path = edited("'N1',#10,#52,#50", f"'{name}',#10,#52,$")
    query = "SELECT ?name { ?node kb:number 61 ; cis2:node_name ?name }"
    assert column(path, query) == [name.replace(r"\X\1B", "\x1b")]
    for run in (steelkb("check", path), steelkb("query", path, "-e", query)):
        assert "[red]" in run.out
        assert "\x1b" not in run.out
    [_, [cell]] = csv.reader(io.StringIO(steelkb("query", path, "-e", query, "--format", "csv").out))
    assert cell.startswith("'=1+1")
