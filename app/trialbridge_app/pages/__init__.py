"""The wizard's pages. They edit the study and show its results, and compute nothing."""
