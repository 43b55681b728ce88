"""Resolves a study, and runs its analyses to give named measures."""
