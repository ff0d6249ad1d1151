"""The installation check: every part of the program against values that are worked out apart from it."""
