"""Criticality, after the FAA's 1975 handbook: lost, in demand, and past the allowed delay."""
