"""Sections that change the study and read its measures. Each works for every analysis."""
