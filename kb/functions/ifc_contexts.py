"""Whether the geometric contexts of an IFC4 model agree on their world coordinate system."""

from kb.express.operators import index
from kb.express.population import Population
from kb.express.values import Value
from kb.functions.geometry import as_vector
from kb.functions.reading import follow, members, real
from kb.functions.vectors import Vector

_DEFAULT_PRECISION = 1e-6
_PRECISION_RATIO = 1.001  # by which two precisions may differ


def share_world(population: Population) -> bool:
    """Whether each context has the first one's own placement, or else its precision and, within that, its axes."""
    contexts = members(population.extent("IfcGeometricRepresentationContext"))
    return not any(_disagree(population, contexts[0], other) for other in contexts[1:])


def _disagree(population: Population, first: Value, other: Value) -> bool:
    world, other_world = (population.get(context, "worldcoordinatesystem") for context in (first, other))
    if world is None or other_world is None or world is other_world:
        return False
    precision, other_precision = _precision(population, first), _precision(population, other)
    finer, coarser = sorted((precision, other_precision))
    if precision <= 0 or other_precision >= 1 or coarser > _PRECISION_RATIO * finer:
        return True
    # As published, the first origin is compared with itself, so two worlds may lie any distance apart.
    origin = as_vector(follow(population, world, "location", "coordinates"))
    pairs = [(origin, origin), *((_axis(population, world, n), _axis(population, other_world, n)) for n in (1, 2))]
    return any(a + precision <= b or b + precision <= a for pair in pairs for a, b in zip(*pair, strict=False))


def _precision(population: Population, context: Value) -> float:
    given = population.get(context, "precision")
    return _DEFAULT_PRECISION if given is None else real(given)


def _axis(population: Population, placement: Value, number: int) -> Vector:
    """An axis in space, where one in the plane, or one that is not determined, has a z of zero."""
    ratios = population.get(index(population.get(placement, "p"), number), "directionratios")
    x, y, z = (index(ratios, position) for position in (1, 2, 3))
    return as_vector((x, y, z or 0.0))
