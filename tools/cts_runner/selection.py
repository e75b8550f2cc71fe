"""From suite names and patterns to the cases that a run takes."""

import configparser
import fnmatch
import random
import re
import sys
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from . import RunError
from .catalogue import EVERY_GROUP, PACKAGE, Catalogue, group_of

Suites = dict[str, list[str]]


def read_suites(path: Path) -> Suites:
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(path.read_text(encoding="utf-8"), str(path))
    return {name: patterns.split() for name, patterns in parser["suites"].items()}


def in_order(cases: list[str]) -> list[str]:
    """Sorts, and drops repeats. Unlike a set, a dict keeps the sorted runs that make this fast."""
    return sorted(dict.fromkeys(cases))


def take_sample(cases: list[str], size: int, seed: int) -> list[str]:
    return sorted(random.Random(seed).sample(cases, min(size, len(cases))))


def split_by_group(cases: list[str]) -> Iterator[list[str]]:
    """`cases` must be in order."""
    return (list(members) for _, members in groupby(cases, group_of))


def take_sample_of_each_group(cases: list[str], size: int, seed: int) -> list[str]:
    """A group's share is the sample that it would give alone, whatever else is chosen."""
    return [case for group in split_by_group(cases) for case in take_sample(group, size, seed)]


def take_shard(cases: list[str], index: int, count: int) -> list[str]:
    """Deals the cases out in turn, so that slow groups spread evenly. `index` counts from 1."""
    return cases[index - 1::count]


def _expression(pattern: str) -> re.Pattern[str]:
    """A pattern that names a group also takes everything in it."""
    full = PACKAGE + pattern.removeprefix(PACKAGE)
    return re.compile(f"{fnmatch.translate(full)}|{fnmatch.translate(full + '.*')}")


def _group_to_list(pattern: str) -> str:
    group = group_of(pattern)
    return group if re.fullmatch(r"[\w-]+", group) else EVERY_GROUP


def _split_sample_size(word: str) -> tuple[str, int | None]:
    match = re.fullmatch(r"(.+)@(\d+)", word)
    return (match[1], int(match[2])) if match else (word, None)


def _without(suites: Suites, name: str) -> Suites:
    return {other: words for other, words in suites.items() if other != name}


def _patterns(words: list[str], suites: Suites) -> Iterator[str]:
    for word, _ in map(_split_sample_size, words):
        if word in suites:
            yield from _patterns(suites[word], _without(suites, word))
        elif not word.startswith("!"):
            yield word


def _matching(catalogue: Catalogue, pattern: str) -> list[str]:
    group = _group_to_list(pattern)
    if pattern.removeprefix(PACKAGE) in (group, f"{group}.*"):
        return catalogue.group(group)
    return list(filter(_expression(pattern).match, catalogue.group(group)))


def _select(catalogue: Catalogue, words: list[str], suites: Suites, seed: int,
            within_suite: bool) -> list[str]:
    cases: list[str] = []
    for word, sample_size in map(_split_sample_size, words):
        if word.startswith("!"):
            continue
        if word in suites:
            found = _select(catalogue, suites[word], _without(suites, word), seed, True)
        else:
            found = _matching(catalogue, word)
        if not found and not within_suite:
            raise RunError(f"'{word}' is no suite and matches no case; --suites lists the suites")
        if not found and word not in suites:  # releases of the CTS differ in their groups
            print(f"cts: this deqp-vk has no {word}", file=sys.stderr)
        if sample_size is not None:
            found = take_sample_of_each_group(found, sample_size, seed)
        cases += found
    for unwanted in (_expression(word[1:]) for word in words if word.startswith("!")):
        cases = [case for case in cases if not unwanted.match(case)]
    return in_order(cases)


def select_cases(catalogue: Catalogue, words: list[str], suites: Suites, seed: int,
                 jobs: int) -> list[str]:
    """Each word is a suite, a pattern, either with @ and the size of a sample from each of its
    top-level groups, or ! and a pattern to leave out."""
    catalogue.prefetch(dict.fromkeys(map(_group_to_list, _patterns(words, suites))), jobs)
    return _select(catalogue, words, suites, seed, False)
