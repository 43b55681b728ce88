"""Fits to a table of lives, or to the uptimes in a set of records."""
