"""Findings and query results as text, JSON, Turtle and so on."""
