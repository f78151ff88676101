"""Compares the lab with CLAX and ultr-bias-toolkit on the same files. docs/peers.md has the method.

Without arguments it is a small comparison that fails if a peer wins. The parts print Markdown, and report a loss
without failing.
"""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from lab import ROOT
from peers.bias import bias_faults, errors_in, print_bias
from peers.models import compare, model_faults, print_accuracy, print_speed

TORCH_PYTHON = ROOT / ".cache/torch/bin/python"


def quick(folder: Path, pool: ThreadPoolExecutor) -> None:
    fitting = pool.submit(compare, folder, "web", 20_000, ["small-batches"])
    worlds = {world: errors_in(folder, world, 2, sys.executable) for world in ["web", "shop"]}
    print_accuracy([fitting.result()])
    print_bias(worlds)
    if faults := model_faults(fitting.result()) + bias_faults(worlds):
        sys.exit("\n".join(faults))


def models(folder: Path, pool: ThreadPoolExecutor) -> None:
    logs = ["web", "blind", "dbn", "yandex", "clara2"]
    print_accuracy(list(pool.map(lambda log: compare(folder, log, 50_000, ["published", "small-batches"]), logs)))


def bias(folder: Path, pool: ThreadPoolExecutor) -> None:
    worlds = ["web", "shop", "sparse", "steady", "blind", "shuffled"]
    print_bias(dict(zip(worlds, pool.map(lambda own: errors_in(folder, own, 5, TORCH_PYTHON), worlds), strict=True)))


def speed(folder: Path, _: ThreadPoolExecutor) -> None:
    """One process at a time, so that each has every core."""
    comparisons = [compare(folder, *log, ["published"]) for log in [("web", 50_000), ("large shop", 1_000_000)]]
    print_speed(comparisons)
    print_accuracy(comparisons)


def main() -> None:
    parts = {"quick": [quick], "models": [models], "bias": [bias], "speed": [speed], "all": [models, bias, speed]}
    parser = argparse.ArgumentParser(prog="checks/run peers", description=__doc__)
    parser.add_argument("part", nargs="?", default="quick", choices=parts)
    chosen = parts[parser.parse_args().part]
    with TemporaryDirectory() as name, ThreadPoolExecutor(2) as pool:
        for part in chosen:
            part(Path(name), pool)


if __name__ == "__main__":
    main()
