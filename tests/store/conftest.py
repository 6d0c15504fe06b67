import shutil

import pytest

import kb


@pytest.fixture
def base(tmp_path, examples):
    """A knowledge base that holds the portal frame, loaded from a copy that a test may change."""
    shutil.copy(examples / "portal_frame.stp", tmp_path / "frame.stp")
    kb.load(tmp_path / "base", tmp_path / "frame.stp")
    return tmp_path / "base"


@pytest.fixture
def census():
    """How many triples each graph has."""
    query = "SELECT ?graph (COUNT(*) AS ?n) { GRAPH ?graph { ?s ?p ?o } } GROUP BY ?graph"
    return lambda source: {row["graph"].rpartition(":")[2]: row["n"] for row in source.query(query)}


@pytest.fixture
def contents():
    return lambda folder: {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
