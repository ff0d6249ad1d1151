"""Importing the parts of the program that bring in the numerical libraries."""

import threading
from importlib import import_module
from types import ModuleType

_ONE_AT_A_TIME = threading.RLock()


def load(name: str) -> ModuleType:
    """Two threads that enter one package by different doors are each handed the other's half-made modules."""
    with _ONE_AT_A_TIME:
        return import_module(f"trialbridge_app.{name}")
