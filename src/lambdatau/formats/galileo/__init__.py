"""Dynamic fault trees in the Galileo text format."""
