"""Learners, estimators and the bootstrap that refits them."""
