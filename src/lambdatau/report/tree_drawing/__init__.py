"""Fault trees in the standard symbols."""
