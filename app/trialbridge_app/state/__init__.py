"""What the window holds and remembers: the open study, its results, and the work under way."""
