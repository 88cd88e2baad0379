"""The `bondline` command. Numerical libraries load only once a command needs them."""

from .commands import main

__all__ = ["main"]
