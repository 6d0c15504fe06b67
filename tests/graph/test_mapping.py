"""The graph's shape is a promise: these are the triples that docs/rdf.md describes."""

import math

import pytest
import rdflib

import kb

CIS2 = "urn:steelkb:cis2#"
MODEL = "urn:steelkb:model:model"


@pytest.fixture
def values(part21_file):
    def ask(data, pattern, schema="STRUCTURAL_FRAME_SCHEMA", **options):
        rows = kb.open(part21_file(data, schema)).query(f"SELECT ?v {{ {pattern} }}", **options)
        return sorted(row["v"] for row in rows)

    return ask


POINT = "#7=CARTESIAN_POINT('P',(1.5,2,1.5));"
METRE = "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));"
LENGTH = METRE + "#2=MEASURE_WITH_UNIT(LENGTH_MEASURE(25.),#1);"


@pytest.mark.parametrize(
    ("data", "pattern", "expected"),
    [
        (POINT, "?v a cis2:representation_item", [f"{MODEL}/7"]),
        (POINT, "?p kb:entity ?v", [f"{CIS2}cartesian_point"]),
        (POINT, "?p kb:number ?v", [7]),
        (POINT, "GRAPH ?v { ?p a cis2:point }", [MODEL]),
        (POINT, "?p cis2:name ?v", ["P"]),
        (POINT, "?p cis2:coordinates ?v", [1.5, 2.0]),
        (POINT, "?p cis2:coordinates-list/rdf:_3 ?v", [1.5]),
        (POINT, "?p cis2:coordinates-list/kb:size ?v", [3]),
        (POINT, "?p cis2:coordinates-list/rdf:_2 ?x BIND (STR(DATATYPE(?x)) AS ?v)", [str(rdflib.XSD.double)]),
        (METRE, "?u kb:entity ?v", [f"{CIS2}length_unit", f"{CIS2}si_unit"]),
        (METRE, "?u cis2:prefix ?v", [f"{CIS2}MILLI"]),
        (METRE, "?u cis2:si_unit.name ?v", [f"{CIS2}METRE"]),
        (METRE, "?u cis2:dimensions ?v", []),
        (LENGTH, "?m cis2:value_component ?v", [25.0]),
        (LENGTH, "?m cis2:value_component-type ?v", [f"{CIS2}length_measure"]),
        ("#1=RELEASE_LOGICAL('',$,.T.,.U.,.F.,.F.,.F.,.F.);", "?r cis2:release_axial_force ?v", [True]),
        ("#1=RELEASE_LOGICAL('',$,.T.,.U.,.F.,.F.,.F.,.F.);", "?r cis2:release_y_force ?v", ["UNKNOWN"]),
        ("#1=NODE('\"} DROP ALL\\X\\0A',$,$,$);", "?n cis2:node_name ?v", ['"} DROP ALL\n']),
        # Faults are kept.
        ("#1=NODE('N',#9,$,$);", "?n cis2:node_coords ?v", [f"{MODEL}/9"]),
        ("#1=NODE('N',(1,2),*,$);", "?n cis2:node_coords|cis2:restraints ?v", ["(1,2)", "*"]),
        ("#1=NODE('N');", "?n a cis2:node ; kb:text ?v", ["NODE('N')"]),
        ("#1=GIRDER(#1);", "?n kb:text ?v", ["GIRDER(#1)"]),
    ],
)
def test_triples(values, data, pattern, expected):
    assert values(data, pattern) == expected


def test_nested_lists_keep_every_number_in_order(values):
    data = "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(1.,0.),(0.,-0.)));"
    found = [
        values(data, f"?p ifc:CoordList-list/rdf:_{row}/rdf:_{column} ?v", "IFC4")[0]
        for row in (1, 2, 3)
        for column in (1, 2)
    ]
    assert found == [0, 0, 1, 0, 0, 0]
    assert math.copysign(1, found[-1]) == -1


def test_members_of_a_list_of_selects_keep_their_type_names(values):
    data = "#1=IFCPROPERTYLISTVALUE('x',$,(IFCLABEL('a'),IFCINTEGER(2)),$);"
    assert values(data, "?p ifc:ListValues-list/kb:types/rdf:_2 ?v", "IFC4") == ["urn:steelkb:ifc#IfcInteger"]


def test_derived_and_inverse_attributes_come_on_request(values, examples):
    assert values(POINT, "?p cis2:dim ?v") == []
    assert values(POINT, "?p cis2:dim ?v", derived=True) == [3]
    assert values(METRE, "?u cis2:dimensions/cis2:length_exponent ?v", derived=True) == [1.0]
    model = kb.open(examples / "portal_frame.stp")
    nodes = model.query("SELECT ?n { ?n a cis2:node }")
    assert len(model.query("SELECT ?n { ?m cis2:component_nodes ?n }", derived=True)) == len(nodes) > 0


def test_the_rdflib_view_answers_as_the_store_does(examples):
    model = kb.open(examples / "portal_frame.stp")
    query = """SELECT ?name (COUNT(?end) AS ?elements) WHERE {
      ?node a cis2:node ; cis2:node_name ?name . ?end cis2:connecting_node ?node . } GROUP BY ?name"""
    ours = {row["name"]: row["elements"] for row in model.query(query)}
    assert ours == {str(name): count.value for name, count in model.to_rdflib().query(query)}
    assert sum(ours.values()) == 2 * len(model.query("SELECT ?e { ?e a cis2:element }"))
