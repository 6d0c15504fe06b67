"""Whether a SHACL-SPARQL query gives the same rows run once with `$this` free as run for each focus node in turn.

It does when the query begins by matching `$this` in a triple pattern, and the rest only extends or filters those
matches. A LIMIT, an aggregate, a subquery, or an inner group that tests `$this` without matching it, would each tell
the two apart (SHACL, appendix A).
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

_ROW_BY_ROW = {"Distinct", "Reduced", "OrderBy", "Filter", "Extend"}
_NEVER = {"Slice", "Group", "AggregateJoin", "ToMultiSet", "SubSelect", "Minus", "MinusGraphPattern", "values"}
_NEVER |= {"InlineData", "ServiceGraphPattern", "Graph", "GraphGraphPattern"}


@dataclass(frozen=True)
class Analysis:
    set_at_a_time: bool
    iris: frozenset[str]
    problem: str | None = None


def analyse(select: str, prefixes: Mapping[str, str]) -> Analysis:
    from rdflib import Variable
    from rdflib.plugins.sparql import prepareQuery

    try:
        query = prepareQuery(select, initNs=prefixes).algebra
    except Exception as error:  # rdflib raises bare Exception for an unknown prefix
        return Analysis(False, frozenset(), " ".join(str(error).split())[:200])
    nodes = list(_walk(query))
    names = {getattr(node, "name", None) for node in nodes}
    iris = frozenset(str(node) for node in nodes if type(node).__name__ == "URIRef")
    if "ServiceGraphPattern" in names:
        return Analysis(False, iris, "SHACL does not allow SERVICE")
    prebound = {Variable("shapesGraph"), Variable("currentShape")}
    plain = query.name == "SelectQuery" and not names & _NEVER and not any(_is(node, *prebound) for node in nodes)
    this = Variable("this")
    return Analysis(plain and not query.datasetClause and this in query.PV and _anchored(query.p, this), iris)


def _anchored(pattern: Any, this: Any) -> bool:
    """Whether every row of the pattern has `$this` bound before anything tests it."""
    match pattern.name:
        case "BGP":
            return any(this in triple for triple in pattern.triples)
        case "Project":
            return _anchored(pattern.p, this)
        case "Union":
            return _anchored(pattern.p1, this) and _anchored(pattern.p2, this)
        case "Join" | "LeftJoin":
            ignores = not any(_is(node, this) for node in _walk(pattern.p2))
            return _anchored(pattern.p1, this) and (ignores or _anchored(pattern.p2, this))
    return pattern.name in _ROW_BY_ROW and _anchored(pattern.p, this)


def _is(node: Any, *variables: Any) -> bool:
    return type(node).__name__ == "Variable" and node in variables


def _walk(node: Any) -> Iterator[Any]:
    yield node
    if isinstance(node, Mapping):
        children: Any = [value for key, value in node.items() if key != "_vars"]
    elif isinstance(node, list | tuple | set):
        children = node
    else:  # the parts of a property path
        children = [
            getattr(node, part)
            for part in ("args", "arg", "path")
            if type(node).__name__.endswith("Path") and hasattr(node, part)
        ]
    for child in children:
        yield from _walk(child)
