"""One model against its pack's shapes, and any of the user's."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Literal

from pyoxigraph import Store

from kb.compiler.vocabulary import KB, SH
from kb.errors import ShapesError
from kb.express.memo import EvaluationError
from kb.findings import SEVERITIES, Finding
from kb.graph.loading import Document, collector_paused, fill
from kb.graph.packs import Pack
from kb.validation.derivation import Derivation
from kb.validation.describing import name_of
from kb.validation.engines import Engines
from kb.validation.narrator import Narrator
from kb.validation.outcome import FileReport, NotChecked, Origin
from kb.validation.plans import Plan, ShapeFile

Engine = Literal["oxigraph", "pyshacl"]
ENGINES: tuple[Engine, ...] = ("oxigraph", "pyshacl")

Job = tuple[ShapeFile, Plan]


def check(
    document: Document, shapes: Sequence[str | Path] = (), engine: Engine = "oxigraph", *, thorough: bool = False
) -> FileReport:
    """A `thorough` run, like pySHACL's, loads every triple and runs even the shapes that cannot fail."""
    files = [shape_file(path, document.pack) for path in (*document.pack.shape_files, *map(Path, shapes))]
    for file in files[len(files) - len(shapes) :]:
        if not file.roots:
            raise ShapesError(f"{file.path}: no shape in it has a target, such as sh:targetClass")
    thorough = thorough or engine == "pyshacl"
    with collector_paused():
        jobs = applicable(document, files, thorough=thorough)
        store, jobs, not_checked = _prepare(document, jobs, thorough)
        engines, narrator = Engines(store), Narrator(document.bound)
        run = engines.pyshacl if engine == "pyshacl" else engines.oxigraph
        origins: dict[Finding, Origin] = {}
        for file, plan in sorted(jobs, key=lambda job: _specific_first(document, job[1])):
            for finding, violation in narrator.findings(plan, list(run(file, plan))):
                component = violation.component if ":" in violation.component else SH + violation.component
                origins[finding] = Origin(plan.iri, component, violation.path and violation.path.strip("<>"))
    names, shaped = document.pack.schema.rule_names(), {plan.rule for file in files for plan in file.plans}
    not_checked += [NotChecked(name, "the pack has no active shape for it") for name in names if name not in shaped]
    findings = in_order([*(_named(document, finding) for finding in document.bound.findings), *origins])
    instances = len(document.bound.population.instances)
    unchecked = tuple(dict.fromkeys(not_checked))
    return FileReport(
        document.source, document.pack.schema.name, instances, len(names), unchecked, findings, document.graph, origins
    )


def data_graph(document: Document) -> Store:
    """What another SHACL engine needs beside the pack's shapes: every triple, and the derived ones that they read."""
    files = [shape_file(path, document.pack) for path in document.pack.shape_files]
    return _prepare(document, applicable(document, files, thorough=True), thorough=True)[0]


def shape_file(path: Path, pack: Pack) -> ShapeFile:
    """The file, parsed and planned once for as long as it does not change."""
    status = path.stat() if path.exists() else None
    return _shape_file(path, pack, status and (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=64)
def _shape_file(path: Path, pack: Pack, _version: object) -> ShapeFile:
    return ShapeFile(path, pack)


def applicable(document: Document, files: Iterable[ShapeFile], *, thorough: bool) -> list[Job]:
    """The shapes that have a target, less the generated ones that reading the file has shown cannot fail."""
    population, namespace = document.bound.population, document.pack.vocabulary.namespace
    present = {namespace + name for layout in population.by_layout for name in layout.names}
    suspects = _suspects(document)
    return [
        (file, plan)
        for file in files
        for plan in file.plans
        if plan.classes is None or any(each in present or not each.startswith(namespace) for each in plan.classes)
        if thorough or not file.pristine or plan.kind not in ("attribute", "combination") or plan.rule in suspects
    ]


def _suspects(document: Document) -> set[str]:
    """Fitting values to their types has already met every attribute that is not as declared."""
    schema = document.pack.schema
    keys = {key for _, key in document.bound.remarks}
    suspects = {declaration.key for key in keys for declaration in schema.attribute(key).declarations}
    for layout in document.bound.population.by_layout:
        suspects |= {f"{leaf.name}.ABSTRACT" for leaf in layout.leaves if leaf.abstract}
        suspects |= {f"{supertype.name}.ONEOF" for supertype, _, _ in schema.clashes(layout.leaves)}
        suspects |= {f"{entity.name}.{label}" for entity in layout.entities for label in ("AND", "TOTAL_OVER")}
    return suspects


def _prepare(document: Document, jobs: list[Job], thorough: bool) -> tuple[Store, list[Job], list[NotChecked]]:
    """The data graph: the triples that the shapes read, derived ones included."""
    wanted = {f"{KB}constructed", *(iri for _, plan in jobs for iri in plan.reads)} - {f"{KB}number"}
    known = all(file.pristine for file, _ in jobs)
    writer = document.writer(wanted if known and not thorough else None)
    store, derivation = Store(), Derivation(document, writer, [plan for _, plan in jobs])
    fill(store, writer.model())
    fill(store, writer.instances())
    ready, not_checked = [], []
    for file, plan in jobs:
        try:
            fill(store, derivation.triples(plan))
            ready.append((file, plan))
        except EvaluationError as error:
            not_checked.append(NotChecked(plan.rule, str(error)))
    return store, ready, not_checked


def _specific_first(document: Document, plan: Plan) -> int:
    """A value that breaks both a declaration and its redeclaration is reported under the latter."""
    return -len(document.pack.schema.attribute(plan.rule).owner.ancestors) if plan.kind == "attribute" else 0


def _named(document: Document, finding: Finding) -> Finding:
    """The reader knows no schema, so its findings get the entity's spelling and the instance's name here."""
    instance = document.bound.population.instances.get(-1 if finding.instance is None else finding.instance)
    if instance is None or not instance.layout.leaves:
        return finding
    return replace(finding, entity=instance.layout.name, name=name_of(instance))


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Errors first, then by place in the file."""
    return tuple(
        sorted(findings, key=lambda f: (SEVERITIES.index(f.severity), f.line or 0, f.instance or 0, f.rule, f.message))
    )
