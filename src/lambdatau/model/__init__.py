"""Immutable descriptions of systems. Nothing here reads a file or runs an analysis."""
