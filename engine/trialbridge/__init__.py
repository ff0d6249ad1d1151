"""TrialBridge."""
