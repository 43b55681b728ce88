"""Spares lists, for a study's components or for a table of parts."""
