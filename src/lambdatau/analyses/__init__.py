"""Each analysis: its keys in a study, its calculation, and its frozen result."""
