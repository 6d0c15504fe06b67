"""The two ways to run a shape: its plan on Oxigraph, and the shape itself in pySHACL."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import pyoxigraph as ox

from kb.compiler.vocabulary import RDF, RDFS, SH
from kb.errors import ShapesError
from kb.graph.sparql import to_rdflib
from kb.validation.core_sparql import Unknown
from kb.validation.plans import Plan, Probe, ShapeFile
from kb.validation.shapes_graph import TARGETS

if TYPE_CHECKING:
    import rdflib


class Violation(NamedTuple):
    """One SHACL validation result. Nodes are given by their IRI or lexical form."""

    focus: str
    value: str | None
    component: str
    severity: str
    message: str | None
    path: str | None = None


class Engines:
    def __init__(self, store: ox.Store) -> None:
        self.store = store

    def oxigraph(self, file: ShapeFile, plan: Plan) -> Iterator[Violation]:
        if plan.probes is None:
            yield from self.pyshacl(file, plan)
            return
        for probe in plan.probes if plan.targets else ():
            try:
                yield from (
                    self._duplicates(file, plan, probe) if plan.key and file.pristine else self._probe(plan, probe)
                )
            except (SyntaxError, OSError, RuntimeError) as error:
                raise ShapesError(f"{file.path}: {plan.rule} cannot be run: {str(error)[:200]}") from None

    def _select(self, query: str, prefixes: dict[str, str] | None = None) -> Any:
        return self.store.query(query, prefixes=prefixes)

    def _probe(self, plan: Plan, probe: Probe) -> Iterator[Violation]:
        targets = None if probe.own_targets else {row[0] for row in self._select(f"SELECT ?this {{ {plan.targets} }}")}
        for row in self._select(probe.query):
            if targets is None or row["this"] in targets:
                value, message = row["value"], probe.message if row["message"] is None else row["message"].value
                yield Violation(
                    row["this"].value,
                    None if value is None else value.value,
                    probe.component,
                    probe.severity,
                    message if probe.own_targets or not message else _filled(message, row),
                    probe.path if probe.path and probe.path.startswith("<") else None,
                )

    def _duplicates(self, file: ShapeFile, plan: Plan, probe: Probe) -> Iterator[Violation]:
        """What the query of a UNIQUE rule finds, by grouping.

        SHACL forbids that query a subquery that does not return `$this`, so it has to compare instances pair by pair.
        """
        patterns = " ".join(f"?this {path} ?key{number} ." for number, path in enumerate(plan.key))
        keys = " ".join(f"?key{number}" for number in range(len(plan.key)))
        groups = f"{{ {plan.targets} {patterns} }} GROUP BY {keys} HAVING (COUNT(*) > 1)"
        query = f"SELECT (GROUP_CONCAT(STR(?this)) AS ?all) {groups}"
        for row in self._select(query, file.prefixes):
            first, *others = sorted(row["all"].value.split(), key=lambda iri: (len(iri), iri))
            yield from (Violation(first, other, probe.component, probe.severity, probe.message) for other in others)

    @cached_property
    def _data(self) -> rdflib.Graph:
        return to_rdflib(iter(self.store), {})

    def pyshacl(self, file: ShapeFile, plan: Plan) -> Iterator[Violation]:
        import pyshacl
        from rdflib import SH as sh
        from rdflib import Graph, URIRef

        shapes = to_rdflib(_alone(file, plan), {})
        try:
            _, report, _ = pyshacl.validate(self._data, shacl_graph=shapes, inplace=True, advanced=not file.pristine)
        except Exception as error:  # pySHACL passes on whatever rdflib raises
            report = error
        if not isinstance(report, Graph):
            raise ShapesError(f"{file.path}: {plan.rule} cannot be run: {' '.join(str(report).split())[:300]}")
        for result in report.objects(None, sh.result):
            value, path = report.value(result, sh.value), report.value(result, sh.resultPath)
            sources = (report.value(result, sh.sourceShape), report.value(result, sh.sourceConstraint))
            worded = any((source, sh.message, None) in shapes for source in sources if source is not None)
            component = str(report.value(result, sh.sourceConstraintComponent)).removeprefix(SH)
            # pySHACL adds the shape's message to the constraint's; the latter is the more particular.
            general = set(shapes.objects(sources[0], sh.message))
            messages = sorted(report.objects(result, sh.resultMessage), key=lambda each: (each in general, str(each)))
            yield Violation(
                str(focus := report.value(result, sh.focusNode)),
                None if value is None or value == focus else str(value),
                component,
                str(report.value(result, sh.resultSeverity)).rpartition("#")[2],
                str(messages[0]) if messages and (worded or ":" in component) else None,
                f"<{path}>" if isinstance(path, URIRef) else None,
            )


def _filled(message: str, row: Any) -> str:
    """`{?name}` and `{$name}` in a message stand for the values in the row (SHACL 5.3.2)."""
    return re.sub(r"\{[?$](\w+)\}", lambda match: match[0] if row[match[1]] is None else row[match[1]].value, message)


def _alone(file: ShapeFile, plan: Plan) -> Iterator[ox.Triple]:
    """The triples of one shape. The shapes that it refers to come without their own targets."""
    graph, root = file.graph, file.roots[plan.position]
    triples = list(graph.closure(root, *([] if file.pristine else graph.definitions())))
    owners = {triple.object: triple.subject for triple in triples if triple.predicate.value == f"{SH}sparql"}
    for subject, predicate, value in triples:
        targeting = predicate.value in TARGETS or (predicate.value, value.value) == (f"{RDF}type", f"{RDFS}Class")
        if predicate.value == f"{SH}select" and subject in owners and not file.pristine:
            try:
                value = ox.Literal(file.select_text(subject, owners[subject]))
            except Unknown:
                raise ShapesError(f"{file.path}: {plan.rule} has a sh:path that is no SHACL path") from None
        if subject == root or not targeting:
            yield ox.Triple(subject, predicate, value)
