"""Step 3, where our patients are a table."""
