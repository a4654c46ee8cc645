"""The operators that CD builds for a sample, for studies of the optimisation problem itself."""

from __future__ import annotations

from collections.abc import Iterator

from scipy import sparse

from cd.blocks import Block, map_blocks
from cd.operator import build_operator
from cd.panel import Floats, Panel
from experiments.harness.study import Study
from experiments.synthetic.kernel_recovery import cd_model


def shared_operators(study: Study, history: Panel) -> Iterator[tuple[Floats, sparse.csc_array]]:
    """The training demand of series that share a calendar, and their global kernels' operator."""
    model = cd_model(study, pooling="global", solver="fixed_steps", steps=0)
    kernels = model.decompose(history).kernels.values()

    def pair(block: Block) -> tuple[Floats, sparse.csc_array]:
        own = [of_channel[block.rows[0]] for of_channel in kernels]
        return block.demand, build_operator(block.past_events, own, model.gating, model.operator)

    yield from map_blocks(pair, history)[0]
