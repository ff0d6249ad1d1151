"""Analysis as sentences and tables, for screen and paper alike."""
