"""Logic over components that fail, are found and are repaired as time passes."""
