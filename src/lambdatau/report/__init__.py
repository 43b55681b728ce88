"""Results as text, JSON, tables, drawings and pages."""
