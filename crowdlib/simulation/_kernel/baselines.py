"""Tournaments and uniform allocation."""

from numpy.random import Generator

from .jit import listed
from .memory import Belief, Lists, Record, Scratch, Simulated
from .rounds import affordable, open_round, part_size, part_start, score_once
from .screening import collect_near, find_leader, sort_by_mean, watch_all


@listed
def run_tournament(
    belief: Belief, crowd: Simulated, lists: Lists, scratch: Scratch, settings: Record, rng: Generator
) -> None:
    watch_all(belief, lists)
    survivors = lists.watch
    winners = lists.near
    undecided = lists.spare
    remaining = settings.items
    while remaining > 1:
        playing = groups = (remaining - 1) // settings.group_size + 1
        for number in range(groups):
            undecided[number] = number
        while True:
            asked = still_playing = 0
            for k in range(playing):
                number = undecided[k]
                start = part_start(remaining, groups, number)
                group = survivors[start : start + part_size(remaining, groups, number)]
                winners[number] = find_leader(belief, group)
                passing = collect_near(belief, group, winners[number], settings.pass_bar, lists.asked[asked:])
                if passing > 1:
                    undecided[still_playing] = number
                    asked, still_playing = asked + passing, still_playing + 1
            playing = still_playing
            if playing == 0 or not open_round(belief, crowd, settings):
                break
            score_once(belief, crowd, settings, lists.asked[: affordable(belief, settings, asked)], rng)
        remaining = groups
        for number in range(groups):
            survivors[number] = winners[number]


@listed
def run_uniform(
    belief: Belief, crowd: Simulated, lists: Lists, scratch: Scratch, settings: Record, rng: Generator
) -> None:
    while belief.progress[0].scores < settings.budget and not crowd.interrupt[0]:
        watch_all(belief, lists)
        score_once(belief, crowd, settings, lists.watch[: affordable(belief, settings, settings.items)], rng)
    watch_all(belief, lists)
    if settings.top == 1:
        lists.watch[0] = find_leader(belief, lists.watch)
    else:
        sort_by_mean(belief, lists.watch)
