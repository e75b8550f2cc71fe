"""The names of a deqp-vk's cases. Listing takes minutes, so each top-level group is kept."""

import fcntl
import gzip
import hashlib
import os
import sys
import zlib
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .deqp import Deqp

PACKAGE = "dEQP-VK."
EVERY_GROUP = "*"
FORMAT_VERSION = 2


def group_of(case: str) -> str:
    """The top-level group of a case or a pattern."""
    return case.removeprefix(PACKAGE).partition(".")[0]


class Catalogue:
    def __init__(self, deqp: Deqp) -> None:
        self._deqp = deqp
        self._groups: dict[str, list[str]] = {}
        stat = deqp.program.stat()
        identity = (f"{FORMAT_VERSION} {deqp.program} {stat.st_size} {stat.st_mtime_ns} "
                    f"{deqp.arguments}")
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        self._folder = home / "tuff-cts" / hashlib.sha256(identity.encode()).hexdigest()[:16]

    def group(self, name: str) -> list[str]:
        """The cases in sorted order. `name` may be EVERY_GROUP."""
        if name not in self._groups:
            self._groups[name] = self._load(name)
        return self._groups[name]

    def prefetch(self, names: Iterable[str], jobs: int) -> None:
        with ThreadPoolExecutor(jobs) as pool:
            try:
                list(pool.map(self.group, names))
            except BaseException:
                self._deqp.stopping.set()
                raise

    def _load(self, name: str) -> list[str]:
        path = self._folder / f"{name.replace(EVERY_GROUP, 'all')}.txt.gz"
        if (cases := _read(path)) is not None:
            return cases
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            lock = path.with_suffix(".lock").open("w")
        except OSError as error:
            print(f"cts: cannot keep the list: {error}", file=sys.stderr)
            return self._list(name)
        # Shards that start together wait for one listing, rather than each make its own.
        with lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if (cases := _read(path)) is None:
                cases = self._list(name)
                _write(path, cases)
        return cases

    def _list(self, name: str) -> list[str]:
        sys.stderr.write(f"cts: listing {PACKAGE}{name}, once\n")
        return sorted(self._deqp.list_cases(f"{PACKAGE}{name}.*"))


def _read(path: Path) -> list[str] | None:
    try:
        return gzip.decompress(path.read_bytes()).decode().splitlines()
    except (OSError, EOFError, zlib.error):
        return None


def _write(path: Path, cases: list[str]) -> None:
    draft = path.with_suffix(".draft")
    try:
        draft.write_bytes(gzip.compress("\n".join(cases).encode(), compresslevel=1))
        draft.replace(path)
    except OSError as error:
        print(f"cts: cannot keep the list: {error}", file=sys.stderr)
