"""Packs, instances to triples and back, and SPARQL over them."""
