"""What patients' rows can tell about a factor. The rest of `sensitivity` needs only a fit's arm means."""
