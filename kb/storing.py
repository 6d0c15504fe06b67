"""Loading files into a knowledge base, listing its models and dropping them."""

from __future__ import annotations

import gc
import gzip
import os
from collections.abc import Collection, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path
from typing import IO, Literal, cast

import pyoxigraph as ox

from kb.discovery import Places, expand, is_folder, listed
from kb.errors import SteelKBError, UnreadableFileError
from kb.files import replacing, sha256_of
from kb.graph.folder import Snapshot, Transaction, transaction
from kb.graph.packs import chosen
from kb.graph.provenance import StoredModel
from kb.graph.stored import choose
from kb.part21.limits import MAX_BYTES
from kb.progress import stage, tracked
from kb.running import Runner
from kb.tasks import Convert, Converted, gzipped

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
    files: Places,
    *,
    schema: str | Path | None = None,
    keep_going: bool | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> list[Loaded]:
    """Check files, or folders of them, and keep them in the knowledge base at `base`, which is made if need be.

    A file that was loaded before replaces its model if it has changed. If any file cannot be read, nothing is loaded;
    with `keep_going`, which is the default for a folder and on a cluster, the others are. Files are converted in `jobs`
    processes, or on the Dask cluster whose `scheduler` has this address.
    """
    places = listed(files)
    if keep_going is None:
        keep_going = scheduler is not None or any(map(is_folder, places))
    intake = _Intake(expand(places), schema, keep_going, Runner(jobs, scheduler))
    _store(Path(base), intake)
    return intake.outcomes()


class _Intake:
    """The files of one load, and what becomes of each."""

    def __init__(self, files: Iterable[str], schema: str | Path | None, keep_going: bool, runner: Runner) -> None:
        self._files = {os.path.realpath(file): file for file in files}
        self._schema, self._keep_going, self._runner = schema, keep_going, runner
        self._outcomes: dict[str, Loaded] = {}

    def outcomes(self) -> list[Loaded]:
        return [self._outcomes[source] for source in self._files]

    def converted(self, stored: Collection[StoredModel]) -> Generator[Converted]:
        """The models that are new or have changed, as they become ready."""
        tasks, names = self._tasks(stored), {model.name for model in stored}
        with closing(self._runner.outcomes(tasks, "Converting files")) as outcomes:
            for position, outcome in outcomes:
                task = tasks[position]
                if isinstance(outcome, SteelKBError):
                    self._fail(task.source, outcome)
                    continue
                self._outcomes[task.source] = Loaded(
                    task.file, "replaced" if task.name in names else "added", outcome.model
                )
                yield outcome
        if tasks:
            gc.collect()  # the last model is freed before the store needs its memory

    def _tasks(self, stored: Collection[StoredModel]) -> list[Convert]:
        """Names are given out here, so that they do not depend on which file is ready first."""
        by_source, taken = {model.source: model for model in stored}, {model.name for model in stored}
        pack = chosen(self._schema) if self._schema else None
        tasks = []
        for source, file in tracked(self._files.items(), "Comparing files"):
            try:
                digest = _digest(Path(source), file)
            except UnreadableFileError as error:
                self._fail(source, error)
                continue
            before = by_source.get(source)
            if before and before.sha256 == digest and (pack is None or pack.digest == before.schema_sha256):
                self._outcomes[source] = Loaded(file, "unchanged", before)
                continue
            taken.add(name := before.name if before else _free_name(Path(source), taken))
            tasks.append(Convert(file, self._schema, name, source, digest))
        return tasks

    def _fail(self, source: str, error: SteelKBError) -> None:
        if not self._keep_going:
            raise type(error)(f"{error}; nothing was loaded") from None
        self._outcomes[source] = Loaded(self._files[source], "failed", error=str(error))


def _store(base: Path, intake: _Intake) -> None:
    """One bulk load takes all the models, since each load leaves database files of its own."""
    with transaction(base, create=True) as changes:
        stored, trig = changes.manifest.models, changes.scratch / "models.trig.gz"
        fresh = {}
        with trig.open("wb") as file, closing(intake.converted(stored.values())) as converted:
            for model, turtle, express in converted:  # pieces of gzip, end to end, are one gzip file
                file.writelines((gzipped([f"<{model.graph}> {{\n".encode()]), turtle, gzipped([b"}\n"])))
                fresh[model.name] = model
                if express:
                    _keep_schema(base / "schemas" / f"{model.schema_sha256}.exp", express)
        if not fresh:
            return
        _remove(changes, fresh.keys() & stored.keys())
        with stage("Storing models"), gzip.open(trig) as text:
            changes.store.bulk_load(cast(IO[bytes], text), ox.RdfFormat.TRIG, lenient=True)
        stored.update(fresh)


def _keep_schema(path: Path, express: bytes) -> None:
    """So that the knowledge base opens where the schema is not installed."""
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        with replacing(path) as copy:
            copy.write(express)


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
