"""Loading files into a knowledge base, listing its models and dropping them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain, count
from os import PathLike
from pathlib import Path
from typing import Literal

import pyoxigraph as ox

from kb.checking import CheckOptions, check_document
from kb.errors import SchemaError, UnreadableFileError
from kb.files import replacing, sha256_of
from kb.graph.folder import Snapshot, Transaction, transaction
from kb.graph.loading import Document
from kb.graph.packs import chosen
from kb.graph.provenance import StoredModel, describe
from kb.graph.stored import choose
from kb.part21.limits import MAX_BYTES
from kb.progress import tracked

_REMOVED_AT_ONCE = 500_000


@dataclass(frozen=True)
class Loaded:
    """What a load did with one file. A file that "failed" has an `error` and no `model`."""

    file: str
    outcome: Literal["added", "replaced", "unchanged", "failed"]
    model: StoredModel | None = None
    error: str | None = None


def models(base: str | Path) -> list[StoredModel]:
    """The models in a knowledge base, by name."""
    return list(Snapshot(Path(base)).manifest.models.values())


def load(
    base: str | Path,
    files: Iterable[str | Path] | str | Path,
    *,
    schema: str | Path | None = None,
    keep_going: bool = False,
) -> list[Loaded]:
    """Check files and keep them in the knowledge base at `base`, which is made if need be.

    A file that was loaded before replaces its model if it has changed. If any file cannot be read, nothing is loaded;
    with `keep_going`, the others are.
    """
    paths = {Path(file).resolve(): str(file) for file in ([files] if isinstance(files, str | PathLike) else files)}
    with transaction(Path(base), create=True) as changes:
        known = dict(changes.manifest.models)
        outcomes: list[Loaded] = []
        pending: list[tuple[StoredModel, Path]] = []
        for path, file in tracked(paths.items(), "Converting files"):
            turtle = changes.scratch / f"{len(pending)}.ttl"
            try:
                outcomes.append(loaded := _prepare(changes, known, path, file, schema, turtle))
            except (UnreadableFileError, SchemaError) as error:
                if not keep_going:
                    raise type(error)(f"{error}; nothing was loaded") from None
                outcomes.append(Loaded(file, "failed", error=str(error)))
                continue
            if loaded.model and loaded.outcome != "unchanged":
                known[loaded.model.name] = loaded.model
                pending.append((loaded.model, turtle))
        _remove(changes, {model.name for model, _ in pending} & changes.manifest.models.keys())
        for model, turtle in tracked(pending, "Storing models"):
            changes.store.bulk_load(
                path=str(turtle), format=ox.RdfFormat.TURTLE, to_graph=ox.NamedNode(model.graph), lenient=True
            )
            changes.manifest.models[model.name] = model
    return outcomes


def _prepare(
    changes: Transaction, known: dict[str, StoredModel], path: Path, file: str, schema: str | Path | None, turtle: Path
) -> Loaded:
    before = next((model for model in known.values() if model.source == str(path)), None)
    digest = _digest(path, file)
    if before and before.sha256 == digest and (schema is None or chosen(schema).digest == before.schema_sha256):
        return Loaded(file, "unchanged", before)
    document = Document.read(file, schema)
    document.name = before.name if before else _free_name(path, known)
    model, statements = converted(document, str(path), digest)
    with turtle.open("w", encoding="utf-8") as written:
        written.writelines(statements)
    if document.pack.source:  # so that the knowledge base opens where the schema is not installed
        (changes.path / "schemas").mkdir(exist_ok=True)
        with replacing(changes.path / "schemas" / f"{document.pack.digest}.exp") as copy:
            copy.write(document.pack.source.read_bytes())
    return Loaded(file, "replaced" if before else "added", model)


def converted(document: Document, source: str, digest: str) -> tuple[StoredModel, Iterator[str]]:
    """A checked model, and the whole of its graph as Turtle."""
    report, pack = check_document(document, CheckOptions()), document.pack
    errors, warnings = (sum(f.severity == severity for f in report.findings) for severity in ("error", "warning"))
    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    model = StoredModel(
        document.name,
        source,
        digest,
        pack.schema.name,
        pack.vocabulary.prefix,
        report.instances,
        errors,
        warnings,
        now,
        pack.digest,
    )
    return model, chain(document.turtle(), describe(model, report.findings, document.bound.exchange.findings))


def _digest(path: Path, file: str) -> str:
    try:
        return sha256_of(path, MAX_BYTES)
    except OSError as error:
        raise UnreadableFileError(f"{file}: cannot be read: {error.strerror}") from None


def _free_name(path: Path, taken: Collection[str]) -> str:
    """The file's name; if another file has it, with its folder's name before it; and then with a number."""
    longer = f"{path.parent.name}-{path.stem}".lstrip("-")
    names = chain((path.stem, longer), (f"{longer}-{number}" for number in count(2)))
    return next(name for name in names if name not in taken)


def drop(base: str | Path, model: str) -> StoredModel:
    """Remove a model, given by its name or its file, and any inferred links to it."""
    with transaction(Path(base)) as changes:
        dropped = choose(changes.manifest.models.values(), model, base)
        _remove(changes, {dropped.name})
    return dropped


def _remove(changes: Transaction, names: set[str]) -> None:
    if not names:
        return
    manifest = changes.manifest
    links = [graph for graph, joined in manifest.links.items() if names.intersection(joined)]
    graphs = [*(manifest.models.pop(name).graph for name in names), *links]
    for graph in links:
        del manifest.links[graph]
    if not manifest.models:
        changes.start_empty()
    for graph in graphs:
        remove_graph(changes.store, graph)


def remove_graph(store: ox.Store, graph: str) -> None:
    """In pieces, since Oxigraph holds a whole transaction in memory."""
    some = f"SELECT * {{ GRAPH <{graph}> {{ ?s ?p ?o }} }} LIMIT {_REMOVED_AT_ONCE}"
    while store.query(f"ASK {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}"):
        store.update(f"DELETE {{ GRAPH <{graph}> {{ ?s ?p ?o }} }} WHERE {{ {some} }}")
    store.remove_graph(ox.NamedNode(graph))
