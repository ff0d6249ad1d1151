"""Results as plain descriptions of figures."""
