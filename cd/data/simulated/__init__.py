"""A seeded simulated retailer, in the real data sets' file layouts. See docs/paper/data.md."""

from cd.data.simulated.favorita import write_simulated_favorita
from cd.data.simulated.folder import is_simulated
from cd.data.simulated.m5 import write_simulated_m5

__all__ = ["is_simulated", "write_simulated_favorita", "write_simulated_m5"]
