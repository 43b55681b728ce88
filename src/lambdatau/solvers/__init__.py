"""Numbers in, numbers out. Nothing here reads a file or makes a table."""
