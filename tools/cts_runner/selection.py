"""From suite names and patterns to the cases that a run takes."""

import configparser
import fnmatch
import hashlib
import os
import random
import re
import sys
from collections.abc import Iterable
from pathlib import Path

from . import RunError
from .deqp import Deqp

PACKAGE = "dEQP-VK."


def read_suites(path: Path) -> dict[str, list[str]]:
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(path.read_text(encoding="utf-8"), str(path))
    return {name: patterns.split() for name, patterns in parser["suites"].items()}


class Catalogue:
    """The cases of one deqp-vk. Listing is slow, so each top-level group is kept on disk."""

    def __init__(self, deqp: Deqp) -> None:
        self._deqp = deqp
        self._groups: dict[str, list[str]] = {}
        stat = deqp.program.stat()
        identity = f"1 {deqp.program} {stat.st_size} {stat.st_mtime_ns} {deqp.arguments}"
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        self._folder = home / "tuff-cts" / hashlib.sha256(identity.encode()).hexdigest()[:16]

    def group(self, name: str) -> list[str]:
        """`name` is * for the whole CTS."""
        if name not in self._groups:
            self._groups[name] = self._load(name)
        return self._groups[name]

    def _load(self, name: str) -> list[str]:
        path = self._folder / f"{name.replace('*', 'all')}.txt"
        if path.exists():
            return path.read_text(encoding="utf-8").splitlines()
        print(f"cts: listing {PACKAGE}{name}, once", file=sys.stderr)
        cases = self._deqp.list_cases(f"{PACKAGE}{name}.*")
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            draft = path.with_suffix(f".{os.getpid()}")
            draft.write_text("".join(f"{case}\n" for case in cases), encoding="utf-8")
            draft.replace(path)
        except OSError as error:
            print(f"cts: cannot keep the list: {error}", file=sys.stderr)
        return cases


def _matching(pattern: str, cases: Iterable[str]) -> set[str]:
    """A pattern that names a group also takes everything in it."""
    full = PACKAGE + pattern.removeprefix(PACKAGE)
    expression = re.compile(f"{fnmatch.translate(full)}|{fnmatch.translate(full + '.*')}")
    return {case for case in cases if expression.match(case)}


def _select(catalogue: Catalogue, words: list[str], suites: dict[str, list[str]]) -> set[str]:
    cases: set[str] = set()
    for word in words:
        if word.startswith("!"):
            continue
        if word in suites:
            found = _select(catalogue, suites[word], {k: v for k, v in suites.items() if k != word})
        else:
            group = word.removeprefix(PACKAGE).partition(".")[0]
            listed = catalogue.group(group if re.fullmatch(r"[\w-]+", group) else "*")
            found = _matching(word, listed)
        if not found:
            raise RunError(f"'{word}' is no suite and matches no case; --suites lists the suites")
        cases |= found
    for word in words:
        if word.startswith("!"):
            cases -= _matching(word[1:], cases)
    return cases


def select_cases(catalogue: Catalogue, words: list[str], suites: dict[str, list[str]]) -> list[str]:
    """Each word is a suite, a pattern, or ! and a pattern to leave out."""
    return sorted(_select(catalogue, words, suites))


def take_sample(cases: list[str], size: int, seed: int) -> list[str]:
    return sorted(random.Random(seed).sample(cases, min(size, len(cases))))


def take_shard(cases: list[str], index: int, count: int) -> list[str]:
    """Deals the cases out in turn, so that slow groups spread evenly. `index` counts from 1."""
    return cases[index - 1::count]
