"""Which shapes a finding is about."""

from collections import defaultdict
from functools import cache, cached_property

from kb.findings import Finding
from kb.graph.binding import mentions
from kb.graph.loading import Document
from kb.report.html.scene import Scene

_NOTHING: frozenset[int] = frozenset()


class Highlights:
    """From an instance up through whatever uses it, as far as the first members or nodes.

    Where that finds none, the nearest instance on the way that names members gives them: a connectivity, a load, a
    material association. No step leads further down, so a representation does not lead from one point to the others.
    """

    def __init__(self, document: Document, scene: Scene) -> None:
        self._records = document.bound.exchange.records
        self._scene = scene
        self._anchors = scene.anchors
        self._positions: dict[frozenset[int], int] = {}
        self._using = cache(self._shapes_using)
        self._named = cache(self._shapes_named)

    @property
    def sets(self) -> list[list[int]]:
        """Sets of shapes, each listed once however many findings share it."""
        return [sorted(shapes) for shapes in self._positions]

    def of(self, finding: Finding) -> list[int]:
        """Positions in `sets`."""
        if finding.instance is None or not self._anchors:
            return []
        found = [self._shapes(finding.instance), *(self._using(n) for n in finding.related if n in self._anchors)]
        return sorted({self._positions.setdefault(shapes, len(self._positions)) for shapes in found if shapes})

    def _shapes(self, number: int) -> frozenset[int]:
        if number in self._anchors:
            return self._using(number)
        if used := [shapes for user in self._users.get(number, ()) if (shapes := self._using(user))]:
            return used[0] if len(used) == 1 else _NOTHING.union(*used)
        level, seen = {number}, {number}
        while level:
            if named := _NOTHING.union(*map(self._named, level)):
                return named
            level = {user for each in level for user in self._users.get(each, ())} - seen
            seen |= level
        return _NOTHING

    def _shapes_using(self, number: int) -> frozenset[int]:
        shapes: set[int] = set()
        waiting, seen = [number], {number}
        for each in waiting:  # which grows as we go
            if each in self._anchors:
                shapes.update(self._anchors[each])
            else:
                users = [user for user in self._users.get(each, ()) if user not in seen]
                seen.update(users)
                waiting += users
        return frozenset(shapes)

    def _shapes_named(self, number: int) -> frozenset[int]:
        """An instance that names a member and a node is about that member, and not about the others at the node."""
        record = self._records.get(number)
        named = [self._anchors[each] for each in (mentions(record) if record else ()) if each in self._anchors]
        nodes = [shapes for shapes in named if self._scene.shapes[shapes[0]].form == "node"]
        if len(nodes) < len(named):
            named = [shapes[:1] if self._scene.shapes[shapes[0]].form == "node" else shapes for shapes in named]
        return _NOTHING.union(*named)

    @cached_property
    def _users(self) -> dict[int, list[int]]:
        users = defaultdict(list)
        for number, record in self._records.items():
            for used in mentions(record):
                users[used].append(number)
        return users
