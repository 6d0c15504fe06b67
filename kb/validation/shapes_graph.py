"""A file of SHACL shapes, parsed."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from kb.compiler.vocabulary import RDF, RDFS, SH
from kb.errors import ShapesError

Node = Any  # a pyoxigraph term

TARGETS = tuple(f"{SH}target{kind}" for kind in ("Class", "Node", "SubjectsOf", "ObjectsOf", ""))
_NIL = ox.NamedNode(f"{RDF}nil")


class ShapesGraph:
    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        self.properties: dict[Node, dict[str, list[Node]]] = {}
        syntax = ox.RdfFormat.from_extension(path.suffix[1:]) or ox.RdfFormat.TURTLE
        try:
            parser = ox.parse(data.removeprefix(b"\xef\xbb\xbf"), syntax, base_iri=path.absolute().as_uri())
            for quad in parser:
                self.properties.setdefault(quad.subject, {}).setdefault(quad.predicate.value, []).append(quad.object)
        except SyntaxError as error:
            raise ShapesError(f"{path}: not valid {syntax.name}: {' '.join(str(error.msg).split())}") from None
        self.prefixes: dict[str, str] = parser.prefixes

    def values(self, node: Node, predicate: str) -> list[Node]:
        return self.properties.get(node, {}).get(predicate, [])

    def value(self, node: Node, predicate: str) -> Node | None:
        return next(iter(self.values(node, predicate)), None)

    def text(self, node: Node, predicate: str) -> str | None:
        found = self.value(node, predicate)
        return None if found is None else str(found.value)

    def members(self, node: Node) -> list[Node]:
        members: list[Node] = []
        while node != _NIL:
            if len(members) > len(self.properties) or (first := self.value(node, f"{RDF}first")) is None:
                raise ShapesError(f"{self.path}: {node} stands where SHACL needs a list")
            members.append(first)
            node = self.value(node, f"{RDF}rest")
        return members

    def is_a(self, node: Node, *classes: str) -> bool:
        return any(each.value in classes for each in self.values(node, f"{RDF}type"))

    def is_class(self, node: Node) -> bool:
        """A shape that is also a class targets its own instances (SHACL 2.1.3.3)."""
        return self.is_a(node, f"{RDFS}Class") and self.is_a(node, f"{SH}NodeShape", f"{SH}PropertyShape")

    def deactivated(self, node: Node) -> bool:
        return self.text(node, f"{SH}deactivated") == "true"

    def roots(self) -> list[Node]:
        """The shapes that stand for a rule: those with a target, and ours that have none. In the file's order."""
        marks = {*TARGETS, "urn:steelkb:kb#kind"}
        return [
            node for node, properties in self.properties.items() if marks & properties.keys() or self.is_class(node)
        ]

    def definitions(self) -> list[Node]:
        """Constraint components and functions, which any shape in the file may use."""
        kinds = (f"{SH}ConstraintComponent", f"{SH}SPARQLFunction", f"{SH}SPARQLTargetType")
        return [node for node in self.properties if self.is_a(node, *kinds)]

    def closure(self, *starts: Node) -> Iterator[ox.Triple]:
        """Everything that can be reached from these nodes."""
        seen, pending = set(starts), list(starts)
        for node in pending:
            for predicate, objects in self.properties.get(node, {}).items():
                for each in objects:
                    yield ox.Triple(node, ox.NamedNode(predicate), each)
                    if each in self.properties and each not in seen:
                        seen.add(each)
                        pending.append(each)
