"""What maintenance records show."""
