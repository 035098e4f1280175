"""The flags of `crowdlib rank` and `crowdlib next`.

Most are keywords of `rank` or `plan_batch` under another spelling. A parser lists those as `keywords`.
"""

from argparse import Action, ArgumentParser
from pathlib import Path
from typing import Any

from ._ratings import run_next, run_rank


def add_rank(commands: Any) -> None:
    summary = "say which item is best, and how sure that is"
    parser = commands.add_parser("rank", help=summary, description=f"Read ratings, and {summary}.")
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="the ratings: CSV, TSV, xlsx or JSON")
    keywords = [
        add("--top", type=int, default=1, metavar="k", help="give the chance of being among the k best"),
        add("--group", metavar="COLUMN", help="name a winner for each value of this column"),
        add("--min-scores", type=int, default=0, metavar="M", help="only items with M scores can win"),
        add("--conflicts", type=Path, metavar="FILE", help="scores to leave out: worker,item"),
    ]
    add("--plot", type=Path, metavar="FILE", help="draw the leaders, as PNG, PDF or SVG")
    add("-o", "--output", type=Path, metavar="FILE", help="write all items as CSV or xlsx")
    add("--json", action="store_true", help="print JSON, and messages on standard error")
    keywords += _shortcut_flags(parser) + _model_flags(parser) + _reading_flags(parser)
    parser.set_defaults(run=run_rank, keywords=[flag.dest for flag in keywords])


def add_next(commands: Any) -> None:
    summary = "write the next batch to score, or name the winner"
    parser = commands.add_parser("next", help=summary, description=f"Read the ratings so far, and {summary}.")
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="the ratings so far; need not exist before the first round")
    add("--items", type=Path, required=True, metavar="LIST", help="a file with one item on each line")
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="the batch to write, as CSV or xlsx")
    add("--force", "--overwrite", action="store_true", help="replace the batch file if it exists")
    add(
        "--format",
        choices=("table", "mturk", "toloka"),
        default="table",
        help="a platform's upload; mturk suits Turkle",
    )
    add("--json", action="store_true", help="print JSON, and messages on standard error")
    keywords = (
        _contest_flags(parser) + _shortcut_flags(parser) + _model_flags(parser) + _reading_flags(parser)
    )
    parser.set_defaults(run=run_next, keywords=[flag.dest for flag in keywords])


def _contest_flags(parser: ArgumentParser) -> list[Action]:
    add = parser.add_argument_group("contest").add_argument
    return [
        add(
            "--budget",
            type=int,
            required=True,
            metavar="TOTAL",
            help="the most scores in all, past ones included",
        ),
        add(
            "--max-per-worker",
            type=int,
            default=20,
            metavar="O",
            help="most items in a task (default: %(default)s)",
        ),
        add(
            "--threshold",
            type=float,
            default=0.01,
            metavar="T",
            help="lower buys more scores (default: %(default)s)",
        ),
        add("--rounds-left", type=int, metavar="R", help="finish within R rounds, this one included"),
        add(
            "--algorithm",
            choices=("staged", "gka"),
            default="staged",
            help="gka, the paper's rule, takes many rounds",
        ),
        add("--top", type=int, default=1, metavar="k", help="plan to find the k best"),
        add("--min-scores", type=int, metavar="M", help="every item gets M scores first"),
        add("--panel", type=Path, metavar="FILE", help="named workers: one on each line, or worker,capacity"),
        add("--conflicts", type=Path, metavar="FILE", help="who must not score what: worker,item"),
        add("--seed", type=int, default=0, metavar="X", help="for the shuffling (default: %(default)s)"),
    ]


def _shortcut_flags(parser: ArgumentParser) -> list[Action]:
    add = parser.add_argument_group("needing fewer scores").add_argument
    return [
        add("--proxy", type=Path, metavar="FILE", help="a cheap first opinion, on any scale: item,proxy"),
        add("--within", type=float, metavar="D", help="a winner within D of the best is good enough"),
    ]


def _model_flags(parser: ArgumentParser) -> list[Action]:
    add = parser.add_argument_group("model (what is not given is estimated)").add_argument
    return [
        add("--lower-is-better", action="store_true", help="the best item has the lowest scores"),
        add("--worker-noise", action="store_true", help="estimate each worker's own noise, and weigh by it"),
        add("--ordinal", action="store_true", help="take scores as ordered grades, such as stars"),
        add("--plain", action="store_true", help="keep the plain model, even if scores pile up at one end"),
        add("--mean", type=float, metavar="M", help="the average worker's score of the average item"),
        add("--quality-sd", type=float, metavar="S", help="sd of the items' qualities"),
        add("--bias-sd", type=float, metavar="B", help="sd of the workers' biases; 0 ignores bias"),
        add("--noise-sd", type=float, metavar="S", help="sd of a score's noise"),
    ]


def _reading_flags(parser: ArgumentParser) -> list[Action]:
    group = parser.add_argument_group("reading the ratings (needed only where the file leaves a doubt)")
    add = group.add_argument
    layouts = ("long", "items-in-rows", "items-in-columns")
    return [
        add("--item", metavar="COLUMNS", help="the column of items, or several that name one: flight,wine"),
        add("--worker", metavar="COLUMNS", help="the same for workers: judge,prompt"),
        add("--score", metavar="COLUMNS", help="the column of scores, or a rubric's or a grid's columns"),
        add("--layout", choices=layouts, help="a row for each score, or a grid"),
        add("--criterion", metavar="COLUMN", help="the column that names a rubric's criteria, if in rows"),
        add("--weights", metavar="W,W", help="a weight for each criterion: 2,1,1"),
        add(
            "--where",
            action="append",
            metavar="TEST",
            help="keep rows with COLUMN=VALUE or COLUMN!=VALUE; repeatable",
        ),
        add(
            "--missing",
            action="append",
            metavar="VALUE",
            help="a value that means no score, such as -99; repeatable",
        ),
        add("--levels", metavar="C,B,A", help="grades in words, worst first"),
        add("--repeats", choices=("mean", "last"), help="what counts of a worker's repeats of one item"),
        add("--encoding", metavar="NAME", help="such as cp1251"),
        add("--sheet", metavar="NAME", help="the sheet of a workbook"),
        add("--decimal", metavar="MARK", help="the decimal mark: . or ,"),
        add("--delimiter", metavar="SIGN", help="the character between cells, or tab or space"),
    ]
