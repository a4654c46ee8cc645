"""The exact solver beside CVXPY on real M5 series: python -m benchmarks.solver --data DIR

All times are CPU time on one core. The peers get a sparse, parametrised problem that is compiled
before the clock starts; OSQP keeps its factorisation wherever the calendar is shared. The exact
solver's time includes building the operator, the Gram rows and the certificate. Each side drops a
solution once its objective is noted.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from cd.blocks import BLOCK_SIZE
from cd.data.m5 import load_m5
from cd.errors import InputError
from cd.kernels import family_curves
from cd.operator import build_operator
from cd.panel import Floats
from cd.solvers import Solution, solve
from cd.solvers.problem import Penalties
from cd.solvers.reference import ReferenceProblem

HORIZON = 28
PENALTIES = Penalties(10.0, 8.0, (1, 2))
KERNEL = family_curves("doe", alpha=1.0, beta=0.6, tau1=2.0, tau2=5.0)
KERNELS = np.array([KERNEL, KERNEL])  # carry-over on both channels
AGREEMENT = 1e-7
# On a warm start CVXPY leaves polishing off, which is quicker but misses the agreement.
PEERS: dict[str, dict[str, Any]] = {
    "OSQP": {"solver": "OSQP", "polishing": True},
    "OSQP, unpolished": {"solver": "OSQP", "polishing": False},
    "Clarabel": {"solver": "CLARABEL"},
}


def least_cpu_time(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def run_exact(demand: Floats, calendars: list[Floats]) -> Iterator[Solution]:
    """With a single calendar, in the model's blocks; otherwise one series a calendar."""
    size = BLOCK_SIZE if len(calendars) == 1 else 1
    for i in range(0, len(demand), size):
        yield solve(demand[i : i + size], build_operator(calendars[i % len(calendars)], KERNELS))


def run_peer(demand: Floats, calendars: list[Floats], peer: str) -> tuple[float, Floats]:
    """CPU seconds a series, and the objectives, at CVXPY's default accuracy."""
    objectives: list[float] = []
    seconds, shared = 0.0, len(calendars) == 1
    for i, y in enumerate(demand):
        if i < len(calendars):
            operator = build_operator(calendars[i], KERNELS)
            problem = ReferenceProblem(operator, PENALTIES)
            problem.solve(demand[i - 1], **PEERS[peer])
        started = time.process_time()
        baseline, shocks, _ = problem.solve(y, warm_start=shared, **PEERS[peer])
        seconds += time.process_time() - started
        residual = y - baseline - operator @ shocks
        objectives.extend(PENALTIES.objective(residual[None], baseline[None], shocks[None]))
    return seconds / len(demand), np.array(objectives)


def compare(title: str, demand: Floats, calendars: list[Floats], n_peer: int) -> bool:
    next(run_exact(demand, calendars))  # Compiles, or loads the compiled code.
    started = time.process_time()
    found = [(solution.objective, solution.converged) for solution in run_exact(demand, calendars)]
    ours = (time.process_time() - started) / len(demand)
    objectives, converged = (np.concatenate(column) for column in zip(*found, strict=True))
    objectives, certified = objectives[:n_peer], int(converged.sum())
    print(f"\n{title}")
    print(f"  {'exact':16} {ours * 1e3:8.3f} ms a series; {certified} of {len(demand)} certified")
    agrees = certified == len(demand)
    for peer in PEERS:
        seconds, theirs = run_peer(demand[:n_peer], calendars, peer)
        excess = (theirs - objectives) / np.maximum(objectives, 1.0)
        agrees &= bool(excess.min() >= -AGREEMENT)
        print(
            f"  {peer:16} {seconds * 1e3:8.3f} ms a series; {seconds / ours:.0f} times as long; "
            f"its objective is {excess.min():+.0e} to {excess.max():+.0e} from ours, relatively"
        )
    return agrees


def print_floor(demand: Floats, calendar: Floats) -> None:
    """What any certified solve must do: smooth and correlate, once to start and once to check."""
    operator, n_days = build_operator(calendar, KERNELS), demand.shape[1]
    moved = np.concatenate([s.shocks.any(axis=1) for s in run_exact(demand, [calendar])])
    flops = (1 + moved.mean()) * (9 * n_days + 2 * operator.nnz)
    traffic = 3 * 8 * n_days  # the demand in, the baseline and the shocks out
    square, source, target = np.ones((500, 500)), np.ones(2**23), np.ones(2**23)
    flop_rate = 2 * len(square) ** 3 / least_cpu_time(lambda: square @ square)
    byte_rate = 2 * source.nbytes / least_cpu_time(lambda: np.copyto(target, source))
    print(
        f"\nFloor for a shared calendar, with the search for the shocks taken as free\n"
        f"  arithmetic {flops / flop_rate * 1e3:.4f} ms "
        f"({flops:,.0f} operations at a matrix product's {flop_rate / 1e9:.0f} GFLOP/s)\n"
        f"  memory     {traffic / byte_rate * 1e3:.4f} ms "
        f"({traffic:,} bytes at a copy's {byte_rate / 1e9:.0f} GB/s)"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the exact solver beside CVXPY.")
    parser.add_argument("--data", type=Path, required=True, help="the folder with M5's files")
    parser.add_argument("--series", type=int, default=2048, help="for the exact solver")
    parser.add_argument("--peer-series", type=int, default=30, help="the first of those")
    arguments = parser.parse_args()
    if min(arguments.series, arguments.peer_series) < 2:
        parser.error("--series and --peer-series must be at least 2")
    try:
        panel = load_m5(arguments.data)
    except InputError as error:
        parser.error(str(error))
    rng = np.random.default_rng(0)
    history, _ = panel.take(rng.permutation(len(panel))[: arguments.series]).split(HORIZON)
    demand = history.demand.astype(np.float64)
    calendar = history.calendar.patterns[0, :, : history.n_days].astype(np.float64)
    shifted = [np.roll(calendar, rng.integers(history.n_days), axis=1) for _ in demand]

    print(f"{len(demand)} series of {history.n_days} days; peers on {arguments.peer_series}")
    with threadpool_limits(1):
        agrees = compare("One calendar", demand, [calendar], arguments.peer_series)
        agrees &= compare("A shifted calendar each", demand, shifted, arguments.peer_series)
        print_floor(demand, calendar)
    if not agrees:
        raise SystemExit("A series was not certified, or a peer found a lower objective.")


if __name__ == "__main__":
    main()
