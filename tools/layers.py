#!/usr/bin/env python3
"""Checks that includes point down the layers, and that no modules include each other in a circle.

usage: layers.py [ROOT]

A module is a .c file with its header. docs/architecture.md says what each folder is for.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path, PurePosixPath
from typing import NamedTuple

# Bottom first. A folder may include itself and those before it.
LAYERS = """
    runtime/base runtime/memory runtime/shader runtime/work runtime/queue runtime/compute
    runtime/image runtime/graphics runtime/graphics/geometry runtime/graphics/tile
    runtime/graphics/pass runtime/dgc runtime/watch

    shader_compiler/interface shader_compiler/ir shader_compiler/image shader_compiler/spirv
    shader_compiler/passes shader_compiler/interpreter shader_compiler/quick/steps
    shader_compiler/quick shader_compiler/llvm/core shader_compiler/llvm/memory
    shader_compiler/llvm shader_compiler

    src/object src/device src/command src/memory src/image src/descriptor src/pipeline src/sync
    src/graphics src/present src/dgc

    icd
""".split()
LLVM_FOLDER = "shader_compiler/llvm/"
INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)')


class Include(NamedTuple):
    source: PurePosixPath
    line: int
    name: str
    target: PurePosixPath | None  # None for a system header or a generated one

    def __str__(self) -> str:
        return f"{self.source}:{self.line}: {self.name}"


def find_sources(root: Path) -> list[PurePosixPath]:
    tops = sorted({layer.split("/")[0] for layer in LAYERS})
    return [PurePosixPath(path.relative_to(root))
            for top in tops for path in sorted((root / top).rglob("*.[ch]"))]


def read_includes(root: Path, source: PurePosixPath) -> Iterator[Include]:
    for number, line in enumerate((root / source).read_text().splitlines(), 1):
        if match := INCLUDE.match(line):
            quote, name = match.groups()
            places = [root / source.parent / name] * (quote == '"') + [root / name]
            found = (PurePosixPath(place.resolve().relative_to(root))
                     for place in places if place.is_file())
            yield Include(source, number, name, next(found, None))


def find_upward(includes: list[Include]) -> Iterator[str]:
    height = {layer: index for index, layer in enumerate(LAYERS)}
    for include in includes:
        folder = str(include.source.parent)
        if include.name.startswith("llvm-c/") and not str(include.source).startswith(LLVM_FOLDER):
            yield f"{include} is LLVM's, and only {LLVM_FOLDER} may see LLVM"
        if include.target and folder in height and \
                height.get(str(include.target.parent), len(LAYERS)) > height[folder]:
            yield f"{include} lies above {folder}/"


def find_circles(includes: list[Include]) -> Iterator[str]:
    uses: dict[str, set[str]] = {}
    for include in includes:
        if include.target:
            user, used = (str(path.with_suffix("")) for path in (include.source, include.target))
            uses.setdefault(user, set()).update({used} - {user})
    while True:
        try:
            TopologicalSorter(uses).prepare()
            return
        except CycleError as error:
            circle = error.args[1][::-1]
        yield "a circle: " + " -> ".join(circle)
        uses[circle[0]].remove(circle[1])


def main(arguments: list[str]) -> int:
    root = Path(arguments[0] if arguments else Path(__file__).parent.parent).resolve()
    sources = find_sources(root)
    includes = [include for source in sources for include in read_includes(root, source)]
    strays = sorted({str(source.parent) for source in sources} - set(LAYERS))
    faults = [f"{folder}/ has no place among the layers in tools/layers.py" for folder in strays]
    faults += [*find_upward(includes), *find_circles(includes)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
