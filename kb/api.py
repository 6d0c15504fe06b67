"""`kb.open`, and what it returns."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from pyoxigraph import Store

from kb import validation
from kb.errors import QueryError, SteelKBError
from kb.graph.loading import Document
from kb.graph.packs import prefixes
from kb.graph.sparql import Results, run_query, to_rdflib
from kb.report.report import Report

if TYPE_CHECKING:
    import rdflib


def open(source: str | Path, *, schema: str | Path | None = None) -> Source:
    """Read a Part 21 file. `schema` is an EXPRESS file to read it by, in place of the one that its header names."""
    return Source(Document.read(source, schema))


class Source:
    """A model to check and to query. Get one from `kb.open`."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._stores: dict[bool, Store] = {}

    def __repr__(self) -> str:
        return f"<kb.Source {self._document.source}>"

    def check(
        self, *, shapes: Sequence[str | Path] | str | Path = (), engine: validation.Engine = "oxigraph"
    ) -> Report:
        """Check the model against every rule of its schema, and against any further files of SHACL `shapes`."""
        if engine not in validation.ENGINES:
            raise SteelKBError(f"there is no engine {engine!r}; choose {' or '.join(validation.ENGINES)}")
        shapes = [shapes] if isinstance(shapes, str | PathLike) else shapes
        return Report((validation.check(self._document, shapes, engine),))

    def query(self, query: str | Path, *, derived: bool = False) -> Results:
        """Run SPARQL, given as text or as the `Path` of a file. With `derived` it sees DERIVE and INVERSE too."""
        if isinstance(query, str):
            return run_query(self._store(derived), query, self._prefixes)
        try:
            text = query.read_text(encoding="utf-8-sig")
        except (OSError, UnicodeDecodeError) as error:
            raise QueryError(f"{query}: cannot be read: {getattr(error, 'strerror', 'it is not UTF-8 text')}") from None
        return run_query(self._store(derived), text, self._prefixes, str(query))

    def to_rdflib(self, *, derived: bool = False) -> rdflib.Graph:
        """The triples as an rdflib graph, with the prefixes bound. It is a copy: changing it changes nothing here."""
        return to_rdflib(iter(self._store(derived)), self._prefixes)

    @property
    def _prefixes(self) -> dict[str, str]:
        vocabulary = self._document.pack.vocabulary
        return prefixes() | {vocabulary.prefix: vocabulary.namespace}

    def _store(self, derived: bool) -> Store:
        if derived not in self._stores:
            self._stores[derived] = self._document.store(derived=derived)
        return self._stores[derived]
