"""Apache Jena's SHACL engine, as Debian packages it, on exported graphs and a pack's shapes files as they stand."""

import subprocess
from os import pathsep
from pathlib import Path

from pyoxigraph import DefaultGraph, RdfFormat

from kb.graph.triples import instance_number
from kb.validation import data_graph

JARS = Path("/usr/share/java")
_PROGRAM = Path(__file__).parent.parent / "validation" / "Shacl.java"
_NEEDED = (
    "jena-arq jena-base jena-core jena-iri jena-shacl commons-* guava gson slf4j-api slf4j-nop xercesImpl dexx* "
    "libthrift thrift protobuf httpc*[a-z] jsonld-java jackson-*[a-z] titanium* jakarta*json*"
)


def _run(*files):
    jars = pathsep.join(str(jar) for name in _NEEDED.split() for jar in sorted(JARS.glob(f"{name}.jar")))
    return subprocess.run(["java", "-cp", jars, _PROGRAM, *files], capture_output=True, text=True, timeout=3600)


def starts():
    """Debian 12's package, 4.5.0-2, does not: see docs/verification.md."""
    return _run().returncode == 0


def results(documents, folder):
    """For each document, all of one pack: the (rule, focus node's number, value's number) of each result."""
    found = {str(folder / f"graph{position}.nt"): set() for position in range(len(documents))}
    for path, document in zip(found, documents, strict=True):
        data_graph(document).dump(path, RdfFormat.N_TRIPLES, from_graph=DefaultGraph())
    done = _run(*documents[0].pack.shape_files, *found)
    assert done.returncode == 0, done.stderr
    for line in done.stdout.splitlines():
        path, shape, focus, value = line.split("\t")
        found[path].add((shape.partition("#")[2].partition("-")[0], instance_number(focus), instance_number(value)))
    return list(found.values())
