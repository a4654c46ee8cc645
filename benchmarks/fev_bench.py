"""Calibrated CD on retail tasks of fev-bench, beside the published results.

python -m benchmarks.fev_bench --data DIR      # DIR holds tasks.yaml, its files and published.csv
python -m benchmarks.fev_bench                 # fev's own data and results, from the network
"""

from __future__ import annotations

import argparse
import os
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from cd.planner import DemandPlanner
from cd.planner.plan import quantile_name

TASKS = (
    *("rossmann_1D", "rossmann_1W", "walmart"),
    *("hierarchical_sales_1D", "hierarchical_sales_1W", "m5_1M"),
)
REFERENCE = "Chronos-2"
_FEV = "https://raw.githubusercontent.com/autogluon/fev/main/benchmarks/fev_bench"


def predict(
    past: pd.DataFrame, future: pd.DataFrame, static: pd.DataFrame | None, task: Any
) -> dict[str, np.ndarray]:
    """Each quantile as (series, horizon), with the series in the order of ``future``."""
    key, date, target = task.id_column, task.timestamp_column, task.target
    table = pd.concat([past.drop(columns=task.past_dynamic_columns), future], ignore_index=True)
    if static is not None:
        table = table.merge(static, on=key)
    ends, frames = past.groupby(key)[date].max(), []
    # A planner has one origin. Series that end earlier get a plan of their own, which sees the
    # other series only up to that date.
    for end in ends.unique():
        planner = DemandPlanner(
            id_col=key,
            time_col=date,
            target_col=target,
            group_cols=task.static_columns,
            known_cols=task.known_dynamic_columns,
            end=str(end.date()),
        )
        running = table[table[key].isin(ends.index[ends >= end])]
        forecast = planner.fit(running).predict(task.horizon, quantiles=task.quantile_levels)
        frames.append(forecast[forecast["unique_id"].isin(ends.index[ends == end])])
    forecast = pd.concat(frames).set_index("unique_id").loc[future[key].unique()]
    names = {str(level): quantile_name(level) for level in task.quantile_levels}
    names["predictions"] = quantile_name(0.5)  # The point scores are absolute errors.
    return {name: forecast[c].to_numpy().reshape(-1, task.horizon) for name, c in names.items()}


def score(task: Any) -> dict[str, float]:
    import datasets
    import fev

    predictions, seconds, covered, zeros = [], 0.0, [], []
    for window in task.iter_windows(num_proc=1):
        past, future, static = fev.convert_input_data(window, adapter="pandas")
        started = time.process_time()
        found = predict(past, future, static, task)
        seconds += time.process_time() - started
        predictions.append(datasets.Dataset.from_dict(found))
        actual = np.array(window.get_ground_truth()[task.target], dtype=float)
        # A closed day's zero is known beforehand, so it is no test of the interval.
        tested = ~np.isnan(actual) & (found["0.9"] > 0)
        covered.append(((found["0.1"] <= actual) & (actual <= found["0.9"]))[tested].mean())
        zeros.append((actual == 0)[tested].mean())
    summary = task.evaluation_summary(predictions, model_name="Calibrated CD")
    return {
        "SQL": summary["test_error"],
        "80% covers": float(np.mean(covered)),
        "zeros": float(np.mean(zeros)),
        "CPU s": seconds,
    }


def load(folder: Path | None, names: list[str]) -> tuple[list[Any], pd.DataFrame]:
    """The tasks, and a row for each published model and task."""
    import fev

    if folder is None:
        tasks = fev.Benchmark.from_yaml(f"{_FEV}/tasks.yaml").tasks
        published = pd.read_csv(f"{_FEV}/results/{REFERENCE.lower()}.csv")
        return [task for task in tasks if task.task_name in (names or TASKS)], published
    specs = yaml.safe_load((folder / "tasks.yaml").read_text(encoding="utf-8"))["tasks"]
    tasks = [
        fev.Task(**spec | {"dataset_path": str(folder.resolve() / spec["dataset_path"])})
        for spec in specs
        if not names or spec["task_name"] in names
    ]
    return tasks, pd.read_csv(folder / "published.csv")


def report(ours: pd.DataFrame, published: pd.DataFrame) -> str:
    published = published[published["task_name"].isin(ours.index)]
    peers = published.pivot_table(index="task_name", columns="model_name", values="SQL")
    peers = peers.reindex(ours.index)
    table = ours.assign(**{REFERENCE: peers[REFERENCE], "best published": peers.min(axis=1)})
    table["ratio"] = ours["SQL"] / peers[REFERENCE]
    table["rank"] = 1 + peers.lt(ours["SQL"], axis=0).sum(axis=1)
    table["of"] = 1 + peers.count(axis=1)
    losses = peers.dropna(axis=1).assign(**{"Calibrated CD": ours["SQL"]})
    means = np.exp(losses.div(peers[REFERENCE], axis=0).apply(np.log).mean()).sort_values()
    leaders = means.head(max(list(means.index).index("Calibrated CD") + 1, 5))
    trained = published[published["trained_on_this_dataset"]].groupby("model_name")["task_name"]
    declared = "; ".join(f"{model} ({', '.join(tasks)})" for model, tasks in trained)
    return (
        f"{table.to_string(float_format='{:.3f}'.format)}\n\n"
        f"Geometric mean of the loss over {REFERENCE}'s, of {len(means)} models with every task:\n"
        f"{leaders.round(3).to_string()}\n\n"
        "Calibrated CD was developed with these data sets at hand.\n"
        f"Peers that declare having trained on them: {declared or 'none'}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    local = Path(os.environ.get("CD_DATA_DIR", "data")) / "retail" / "fev"
    parser.add_argument("--data", type=Path, default=local if local.is_dir() else None)
    parser.add_argument("--tasks", nargs="+", default=[], help="default: all")
    options = parser.parse_args()
    try:
        import datasets

        datasets.disable_progress_bars()
        tasks, published = load(options.data, options.tasks)
    except ImportError as error:
        parser.error(f'{error}. Install it with: pip install ".[benchmarks]"')
    except OSError as error:
        parser.error(f"cannot read the tasks or the published results ({error}). Check --data.")
    if not tasks:
        parser.error(f"there is no task named {', '.join(options.tasks)}.")
    rows = {}
    for task in tasks:
        rows[task.task_name] = score(task)
        print(f"{task.task_name}: SQL {rows[task.task_name]['SQL']:.4f}", flush=True)
    print(f"\n{report(pd.DataFrame(rows).T, published)}")


if __name__ == "__main__":
    main()
