"""What the window holds and remembers: the open study, its results, the current step, and the work under way."""
