"""The released import path of ``kept_on_disk``."""

from cd.runtime.compiled import kept_on_disk

__all__ = ["kept_on_disk"]
