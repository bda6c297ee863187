"""Run every benchmark, or the named ones, and print Markdown tables."""

import argparse
import pkgutil
from importlib import import_module
from pathlib import Path

from benchmarks.harness import machine


def main() -> None:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    names = [module.name.removeprefix("bench_") for module in modules if "bench_" in module.name]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of: {', '.join(names)}")
    chosen = parser.parse_args().names or names
    if unknown := set(chosen) - set(names):
        parser.error(f"no benchmark is named {min(unknown)}")
    print(machine())
    for name in chosen:
        module = import_module(f"benchmarks.bench_{name}")
        print(f"\n### {str(module.__doc__).splitlines()[0].rstrip('.')}\n")
        print("| Task | exactacf | Peer | Its cost | Ratio | Target |\n|---|---|---|---|---|---|")
        for row in module.rows():
            print(f"| {' | '.join(row)} |", flush=True)


main()
