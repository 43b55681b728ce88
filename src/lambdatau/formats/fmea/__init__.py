"""Reads FMEA, FMECA and FMEDA sheets, and parts lists that a study takes components from."""
