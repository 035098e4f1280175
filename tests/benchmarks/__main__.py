"""`make bench`: measure every target, or only the groups named."""

import argparse
import importlib
import sys
from pathlib import Path

from crowdlib._support.files import write_atomically
from tests.benchmarks.measuring import as_markdown

GROUPS = [
    "simulator",
    "readable",
    "wary",
    "intervals",
    "cluster",
    "ratings",
    "layouts",
    "rounds",
    "prices",
    "contests",
    "captions",
    "proxies",
    "calibration",
    "accuracy",
]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"some of: {', '.join(GROUPS)}")
parser.add_argument("--store", action="store_true", help="write the figures into the book")
arguments = parser.parse_args()
if unknown := set(arguments.groups) - set(GROUPS):
    parser.error(f"unknown group {unknown.pop()}; choose from {', '.join(GROUPS)}")

missed = 0
for group in arguments.groups or GROUPS:
    figures = []
    for figure in importlib.import_module(f"tests.benchmarks.{group}").measure():
        print(figure, flush=True)
        figures.append(figure)
    missed += sum(not figure.met for figure in figures)
    if arguments.store and figures:  # a group whose data is missing keeps its stored figures
        write_atomically(Path(__file__).parents[2] / f"book/benchmarks/{group}.inc", as_markdown(figures))
sys.exit(f"{missed} target(s) missed" if missed else 0)
