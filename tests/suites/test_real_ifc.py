"""Real IFC files against IfcOpenShell's findings, instance by instance. Each difference is settled where it is made."""

import re

import pytest

FILES = """
    axisvm_little_steel_frame_3D axisvm_simple_bottom_slab axisvm_slab_on_columns
    axisvm_steel_joint_modelled_with_shellelements bim2fem_small_model bim2fem_source_steel_construction
    bim2fem_steel_before_connecting bsi_structural_curve_member_ifc4 bsi_structural_curve_member_ifc4x3 etabs_beam_01
    etabs_building_01 etabs_building_02 ifcopenshell_grid_of_beams ifcopenshell_slab_01 tekla_schependomlaan_steel
"""

# Our rules in IfcOpenShell's words. We name the entity that declares a rule, and it names the instance's.
THEIR_WORDS = {
    r"IfcStructuralConnection\.(ConnectsStructuralMembers)|IfcGroup\.(IsGroupedBy)": "structure: {entity}.{label}",
    r"IfcProductDefinitionShape\.ShapeOfProduct": "structure: {entity}.{label}",
    r"\w+\.(PredefinedType|NominalValue)": "structure: {label}",
    r"\w+\.ABSTRACT": "structure: Entity {entity} is abstract",
}

ONLY_THEIRS = {
    # A second report of the `*` in PredefinedType. A value that is not there makes the rule's comparison UNKNOWN,
    # and only FALSE breaks a rule (ISO 10303-11, 9.2.2.2).
    "IfcStructuralCurveAction.HasObjectType": "structure: PredefinedType",
    "IfcStructuralSurfaceAction.HasObjectType": "structure: PredefinedType",
    # A second report, with no instance, of each IFCDOUBLE in a NominalValue.
    "structure: Entity with name 'IFCDOUBLE' not found in schema 'IFC2X3' :": "structure: NominalValue",
}


def in_their_words(finding):
    if finding.rule == "part21.header":
        return f"structure: For instance: {re.search(r'FILE_[A-Z]+', finding.message)[0]}"
    form = next((form for rule, form in THEIR_WORDS.items() if re.fullmatch(rule, finding.rule)), finding.rule)
    return form.format(entity=finding.entity, label=finding.rule.partition(".")[2])


def loops_that_repeat_a_point(text):
    """IfcOpenShell does not check that Polygon is a LIST OF UNIQUE points (ISO 10303-11, 8.2.2)."""
    loops = {int(number): points.split(",") for number, points in re.findall(r"#(\d+)= *IFCPOLYLOOP\(\((.*?)\)", text)}
    return [number for number, points in loops.items() if len(set(points)) < len(points)]


@pytest.mark.parametrize("name", FILES.split())
def test_findings_agree_with_ifcopenshell(corpus, check, second_opinion, name):
    path = corpus / "ifc" / f"{name}.ifc"
    findings, ours = check(path).findings, {}
    informal = [each.rule for each in findings if each.rule.startswith("IfcStructuralAnalysisModel.")]
    for finding in findings:
        if finding.rule not in informal:
            ours.setdefault(in_their_words(finding), []).append(finding.instance)

    theirs = dict(second_opinion[f"ifc/{name}.ifc"])
    for echo, cause in ONLY_THEIRS.items():
        echoed = theirs.pop(echo, [])
        assert not echoed or set(echoed) <= {None, *theirs[cause]}
    if loops := loops_that_repeat_a_point(path.read_text("latin-1")):
        theirs["IfcPolyLoop.Polygon"] = loops
    assert {rule: each if None in each else sorted(each) for rule, each in ours.items()} == {
        rule: each if None in each else sorted(each) for rule, each in theirs.items()
    }
    # IfcOpenShell has no informal rules. ETABS leaves SharedPlacement unset.
    assert informal == ["IfcStructuralAnalysisModel.HasSharedPlacement"] * name.startswith("etabs")


def test_an_ifc4x2_file_can_be_read_as_ifc4(corpus, check):
    report = check(corpus / "ifc" / "geometrygym_surface_member_ifc4x2.ifc", "IFC4")
    assert [(each.rule, each.instance) for each in report.findings] == [
        ("IfcOwnerHistory.CorrectChangeAction", 20),
        ("IfcDerivedUnit.WR1", 60),
        ("part21.other_schema", None),
    ]


def test_other_versions_borrow_a_message_only_for_the_same_rule(suite, check):
    def hint(name, rule):
        (path,) = suite("ifcopenshell-rules", name)
        return next(each.hint for each in check(path).findings if each.rule == rule)

    assert "Vertical members" in hint("fail-axis2-parallel-axes.ifc", "IfcAxis2Placement3D.WR4")
    assert "Share geometry" in hint("fail-shaperep-curve2d-3d-*", "IfcProductDefinitionShape.ShapeOfProduct")


def test_every_rule_that_the_rules_suite_breaks_has_a_hint(suite, check, second_opinion):
    for path in suite("ifcopenshell-rules", "fail*"):
        report, broken = check(path), second_opinion[f"suites/ifcopenshell-rules/{path.name}"]
        if report.schema != "IFC4X3_ADD2":
            assert all(each.hint for each in report.findings if each.rule in broken), path.name
