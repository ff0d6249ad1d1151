"""Analysis as plain descriptions of figures."""
