"""Failure mode analysis: the figures of a sheet, the sheet of a study, and the two compared."""
