"""Step 3, where the trial is a paper."""
