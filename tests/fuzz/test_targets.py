"""The fuzz targets still run, without atheris, and their seeds are sound."""

from kb import part21
from kb.express.linker import read_schema
from kb.graph.binding import bind
from tests.fuzz import targets


def test_the_seeds_are_sound():
    bound = bind(part21.read(targets.SEEDS / "yard.stp"), targets.SCHEMA)
    assert (len(bound.population.instances), bound.findings, bound.remarks) == (6, [], {})
    assert read_schema(targets.SEEDS / "algorithms.exp").name == "top"


def test_the_targets_hold_for_seeds_that_are_cut_short():
    for target, name in ((targets.exchange_file, "yard.stp"), (targets.schema, "algorithms.exp")):
        data = (targets.SEEDS / name).read_bytes()
        for end in range(0, len(data), 17):
            target(data[:end])
