"""When one side is known only from print. The rows at hand are tilted until they stand in for it."""
