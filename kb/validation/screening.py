"""Which generated shapes cannot fail, and so need neither their triples nor their queries."""

from collections import Counter
from collections.abc import Iterator
from functools import cache

from kb.express import tree as t
from kb.express.memo import EvaluationError
from kb.express.model import Attribute, DefinedType
from kb.express.population import instances_in
from kb.express.resolver import resolved
from kb.express.values import Instance, plain
from kb.graph.binding import Bound
from kb.validation.plans import Plan


class Screen:
    def __init__(self, bound: Bound) -> None:
        self.bound = bound
        self.schema = bound.population.schema
        self._suspects = set(self._find_suspects())
        self._types_held = cache(lambda type_: set(self._types_in(type_, frozenset())))

    def could_fail(self, plan: Plan) -> bool:
        if plan.kind in ("attribute", "combination"):
            return plan.rule in self._suspects
        owner, site = self.schema.find(plan.rule.partition(".")[0]), (plan.iri or "").partition("-")[2]
        if isinstance(owner, DefinedType) and site and owner not in self._types_held(self.schema.attribute(site).type):
            return False
        if plan.kind == "inverse":
            return self._miscounted(self.schema.attribute(plan.rule))
        return self._false_somewhere(plan) if plan.kind == "where" and (plan.computes or plan.needs) else True

    def _miscounted(self, inverse: Attribute) -> bool:
        population, (low, high) = self.bound.population, inverse.sizes
        entity, forward = self.schema.inverted(inverse)
        counts: Counter[Instance] = Counter()
        for layout, group in population.by_layout.items():
            if entity.name in layout.names:
                if type(place := layout.access[forward.key]) is not int:
                    return True
                counts.update(used for user in group for used in set(instances_in(user.values[place])))
        if high is not None and any(
            count > high and population.is_a(each, inverse.owner.name) for each, count in counts.items()
        ):
            return True
        return low > 0 and any(counts[each] < low for each in population.extent(inverse.owner.name))

    def _false_somewhere(self, plan: Plan) -> bool:
        """The evaluator has to visit each instance for this shape's derived triples, so it may as well say."""
        population = self.bound.population
        entity = self.schema.entity((plan.classes or [""])[0].rpartition("#")[2])
        try:
            verdict = population.evaluator.function_of(resolved(self.schema, entity, plan.expression or "FALSE"))
            return any(plain(verdict(instance)) is False for instance in population.extent(entity.name))
        except EvaluationError:
            return True

    def _find_suspects(self) -> Iterator[str]:
        """Fitting values to their types has met every attribute that is not as declared."""
        for key in {key for _, key in self.bound.remarks}:
            yield from (declaration.key for declaration in self.schema.attribute(key).declarations)
        for layout in self.bound.population.by_layout:
            yield from (f"{leaf.name}.ABSTRACT" for leaf in layout.leaves if leaf.abstract)
            yield from (f"{supertype.name}.ONEOF" for supertype, _, _ in self.schema.clashes(layout.leaves))
            yield from (f"{entity.name}.{label}" for entity in layout.entities for label in ("AND", "TOTAL_OVER"))

    def _types_in(self, type_: t.Type, within: frozenset[DefinedType]) -> Iterator[DefinedType]:
        """The defined types that a value could have. A select holds only those that the file names somewhere."""
        yield from self.schema.chain(type_)
        base = self.schema.base(type_)
        if isinstance(base, t.AggregateType):
            yield from self._types_in(base.element, within)
        elif isinstance(base, DefinedType) and base.choices and base not in within:
            inner = [named for named in base.choices if getattr(self.schema.base(named), "choices", None)]
            named = [t.NamedType(each.name) for each in self.schema.admitted(base) if each.name in self.bound.labels]
            for choice in inner + named:
                yield from self._types_in(choice, within | {base})
