"""A test on the graph as the SELECT query of a SHACL-SPARQL constraint.

Each query names its own targets, so it gives the same rows whether `$this` is bound beforehand, as SHACL has it, or
left free, which finds every violation in one run. None uses MINUS, VALUES, SERVICE or a subquery.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, count
from textwrap import indent

from kb.compiler import logic as g

_WIDTH = 100


def violation_query(entity: str, test: g.Test) -> str:
    writer = _Writer(test)
    return f"SELECT DISTINCT $this WHERE {{\n{indent(writer.group([f'$this a {entity} .'], '$this', test), '  ')}\n}}"


def duplicates_query(entity: str, key: Sequence[g.Route]) -> str:
    """`$this` is the lowest-numbered instance with some key, and `?value` is each of the others."""
    same = "".join(f" {path(route.steps)} ?key{number} ;" for number, route in enumerate(key, 1))
    return f"""SELECT $this ?value WHERE {{
  $this a {entity} ;{same} kb:number ?number .
  ?value{same} a {entity} ; kb:number ?later .
  FILTER (?later > ?number)
  FILTER NOT EXISTS {{
    ?other{same} a {entity} ; kb:number ?earlier .
    FILTER (?earlier < ?number)
  }}
}}"""


def path(steps: Sequence[g.Step | g.Guard]) -> str:
    hops = [step for step in steps if isinstance(step, g.Step)]
    return "/".join("^" * hop.inverse + _alternatives(hop.properties) for hop in hops)


def _alternatives(properties: Sequence[str]) -> str:
    return properties[0] if len(properties) == 1 else f"({'|'.join(properties)})"


class _Writer:
    def __init__(self, test: g.Test) -> None:
        self._taken = {"?this", "?value", "?path", "?failure", "?message", *_declared(test)}
        self._bindings: dict[g.Route, str] = {}  # those that a filter has asked for and no group has bound yet

    def group(self, opening: list[str], root: str, test: g.Test) -> str:
        """Patterns that introduce `root`, then those for the values read from it, then the filters."""
        required = _required(test)
        conjuncts = test.tests if isinstance(test, g.AllOf) else (test,)
        filters = [self._filter(each) for each in conjuncts if not _implied(each, root)]
        wanted = [each.route for each in conjuncts if isinstance(each, g.Present) and _implied(each, root)]
        for route in wanted:
            self._term(route)
        own = {route: self._bindings.pop(route) for route in list(self._bindings) if route.root == root}
        certain = [self._pattern(route, variable) for route, variable in own.items() if route in required]
        optional = [f"OPTIONAL {{ {self._pattern(r, variable)} }}" for r, variable in own.items() if r not in required]
        return "\n".join([*opening, *certain, *optional, *filters])

    def _filter(self, test: g.Test) -> str:
        text = self._test(test)
        return f"FILTER {text}" if isinstance(test, g.Exists | g.IsA) or _in_brackets(text) else f"FILTER ({text})"

    def _test(self, test: g.Test) -> str:
        match test:
            case g.AllOf(()) | g.AnyOf(()):
                return "1 = 1" if test == g.ALWAYS else "1 = 0"
            case g.AllOf(tests) | g.AnyOf(tests):
                operator = "&&" if isinstance(test, g.AllOf) else "||"
                parts = [self._test(each) for each in tests]
                flat = f"({f' {operator} '.join(parts)})"
                if len(flat) <= _WIDTH and "\n" not in flat:
                    return flat
                return "(\n" + indent(f"\n{operator} ".join(parts), "  ") + "\n)"
            case g.Present(route, truth):
                return f"{'' if truth else '!'}BOUND({self._term(route)})"
            case g.Among(route, (constant,), truth) if "^^" not in constant and constant not in ("true", "false"):
                return f"{self._term(route)} {'=' if truth else '!='} {constant}"
            case g.Among(route, (constant,), truth):
                return f"{'' if truth else '!'}sameTerm({self._term(route)}, {constant})"
            case g.Among(route, constants, truth):
                variable = self._term(route)
                return f"(BOUND({variable}) && {variable} {'IN' if truth else 'NOT IN'} ({', '.join(constants)}))"
            case g.Compare(operator, left, right, mixed):
                one, other = self._term(left), self._term(right)
                if mixed and operator not in ("=", "!="):
                    return f"({self._comparable(left, right)} && {one} {operator} {other})"
                return f"{one} {operator} {other}"
            case g.IsA(route, entities, truth, constructed):
                typed = route.then(g.Step(("rdf:type", "kb:constructed") if constructed else ("a",)))
                parts = [f"{'' if truth else 'NOT '}EXISTS {{ {self._pattern(typed, each)} }}" for each in entities]
                return parts[0] if len(parts) == 1 else f"({(' || ' if truth else ' && ').join(parts)})"
            case g.Exists(route, variable, slot, inner, truth):
                if slot:
                    container = self._fresh("list") if route.steps else route.root
                    opening = [self._pattern(route, container)] if route.steps else []
                    opening += [f"{container} {slot} {variable} .", f"FILTER STRSTARTS(STR({slot}), STR(rdf:_))"]
                else:
                    opening = [self._pattern(route, variable)]
                return f"{'' if truth else 'NOT '}EXISTS {{\n{indent(self.group(opening, variable, inner), '  ')}\n}}"
        raise TypeError(test)

    def _comparable(self, left: g.Term, right: g.Term) -> str:
        """Engines differ on the order of a number and a string. In EXPRESS there is none."""
        tests = [f"isNumeric({self._term(term)})" for term in (left, right) if not isinstance(term, str)]
        return " = ".join(tests)

    def _term(self, term: g.Term) -> str:
        if isinstance(term, str):
            return term
        if isinstance(term, g.Formula):
            return term.template.format(*map(self._term, term.arguments))
        if not term.steps:
            return term.root
        if term not in self._bindings:
            self._bindings[term] = self._fresh(_name_for(term))
        return self._bindings[term]

    def _pattern(self, route: g.Route, end: str) -> str:
        """Triple patterns from the route's root to `end`, broken wherever a class has to be checked."""
        patterns, subject, hops = [], route.root, []  # type: list[str], str, list[g.Step]
        for position, step in enumerate(route.steps):
            if isinstance(step, g.Step):
                hops.append(step)
                continue
            if hops:
                last = all(isinstance(each, g.Guard) for each in route.steps[position:])
                reached = end if last else self._fresh(_name_for(g.Route("", tuple(hops))))
                patterns.append(f"{subject} {path(hops)} {reached} .")
                subject, hops = reached, []
            patterns.append(f"{subject} a {step.entity} .")
        if hops:
            patterns.append(f"{subject} {path(hops)} {end} .")
        return " ".join(patterns)

    def _fresh(self, name: str) -> str:
        names = (f"?{name}{f'_{number}' if number > 1 else ''}" for number in count(1))
        self._taken.add(variable := next(each for each in names if each not in self._taken))
        return variable


def _in_brackets(text: str) -> bool:
    depths = list(accumulate({"(": 1, ")": -1}.get(character, 0) for character in text))
    return '"' not in text and text.endswith(")") and all(depths[:-1])


def _name_for(route: g.Route) -> str:
    hops = [step for step in route.steps if isinstance(step, g.Step)]
    if not hops or hops[-1].computes:
        return "computed"
    prefix, _, local = hops[-1].properties[0].partition(":")
    return f"member{local}" if prefix == "rdf" else local.replace(".", "_").replace("-", "_")


def _declared(test: g.Test) -> list[str]:
    match test:
        case g.AllOf(tests) | g.AnyOf(tests):
            return [name for each in tests for name in _declared(each)]
        case g.Exists(_, variable, slot, inner):
            return [variable, slot or variable, *_declared(inner)]
    return []


def _implied(test: g.Test, root: str) -> bool:
    """Whether a plain triple pattern says all that the test does."""
    return isinstance(test, g.Present) and test.truth and test.route.root == root and bool(test.route.steps)


def _required(node: g.Test | g.Term) -> set[g.Route]:
    """The routes that must lead somewhere for the test to pass, and so need no OPTIONAL."""
    match node:
        case g.Route():
            return {node}
        case g.AllOf(tests):
            return set().union(*map(_required, tests))
        case g.AnyOf(tests) if tests:
            return set.intersection(*map(_required, tests))
        case g.Formula(_, arguments, True):
            return set().union(*map(_required, arguments))
        case g.Present(route, True) | g.Among(route):
            return {route}
        case g.Compare(_, left, right):
            return _required(left) | _required(right)
    return set()
