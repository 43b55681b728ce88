"""Fault trees as engineers keep them in a workbook or a CSV file."""
