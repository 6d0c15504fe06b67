"""One structural view of every schema: units, placements, topology, tracing and linking."""
