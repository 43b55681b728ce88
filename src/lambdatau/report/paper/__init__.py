"""The report as a document to print and sign: what it holds, and its PDF and Word forms."""
