"""Maintenance records assessed, after the FAA's Automated Reliability Assessment Program."""
