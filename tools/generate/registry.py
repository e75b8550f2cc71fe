"""The part of vk.xml that one Vulkan version and a list of extensions make visible."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element


@dataclass(frozen=True)
class Member:
    """A structure's member or a command's parameter."""

    type: str
    name: str
    declaration: str
    length: str  # of an array: the member that counts it


@dataclass(frozen=True)
class Command:
    name: str
    result: str
    parameters: tuple[Member, ...]


@dataclass(frozen=True)
class EntryPoint:
    """One name of a command, and the version or extension that provides it."""

    name: str
    command: Command
    version: tuple[int, int]
    extension: Extension | None


@dataclass(frozen=True)
class Extension:
    name: str
    is_instance: bool
    revision: int
    platform_macro: str  # that makes vulkan.h declare it, if it needs a window system's types


@dataclass(frozen=True)
class Structure:
    name: str
    structure_type: str
    members: tuple[Member, ...]


def is_for_vulkan(element: Element) -> bool:
    return "vulkan" in element.get("api", "vulkan").split(",")


def parse_members(parent: Element, tag: str) -> tuple[Member, ...]:
    members = []
    for element in filter(is_for_vulkan, parent.findall(tag)):
        for comment in element.findall("comment"):
            element.remove(comment)
        declaration = " ".join("".join(element.itertext()).split())
        type_name, name = element.findtext("type", ""), element.findtext("name", "")
        members.append(Member(type_name, name, declaration, element.get("len", "")))
    return tuple(members)


def parse_version(text: str) -> tuple[int, int]:
    major, minor = text.split(".")
    return int(major), int(minor)


def is_satisfied(expression: str | None, available: set[str]) -> bool:
    """Evaluates a `depends` attribute, in which + is "and" and a comma is "or"."""
    if not expression:
        return True
    text = re.sub(r"[\w:]+", lambda name: str(int(name[0] in available)), expression)
    while len(text) > 1:
        text = re.sub(r"\(([01])\)", r"\1", text)
        pair = re.search(r"(?:^|(?<=\())([01])([+,])([01])", text)
        if pair:
            value = (min if pair[2] == "+" else max)(pair[1], pair[3])
            text = pair.re.sub(value, text, count=1)
    return text == "1"


class Registry:
    def __init__(self, vk_xml: Path, version: tuple[int, int], extension_names: list[str]) -> None:
        self.version = version
        self.extensions: list[Extension] = []
        self.entry_points: list[EntryPoint] = []
        self._root = ElementTree.parse(vk_xml).getroot()
        self._commands = self._index("commands/command", "proto/name")
        self._types = self._index("types/type", "name")
        self._type_names: set[str] = set()
        self.patch = int(list(self._types["VK_HEADER_VERSION"].itertext())[-1])

        features = [
            feature
            for feature in filter(is_for_vulkan, self._root.findall("feature"))
            if parse_version(feature.attrib["number"]) <= version
        ]
        self._available = {feature.attrib["name"] for feature in features} | set(extension_names)
        for feature in features:
            self._require(feature, parse_version(feature.attrib["number"]), None)
        known = self._index("extensions/extension", "name")
        for name in sorted(extension_names):
            if name not in known:
                raise SystemExit(f"{vk_xml} has no extension called {name}")
            self._add_extension(known[name])

    def _index(self, path: str, name_path: str) -> dict[str, Element]:
        elements = filter(is_for_vulkan, self._root.findall(path))
        return {each.get("name") or each.findtext(name_path, ""): each for each in elements}

    @staticmethod
    def _resolve(table: dict[str, Element], name: str) -> str:
        while name in table and (alias := table[name].get("alias")):
            name = alias
        return name

    def _add_extension(self, element: Element) -> None:
        name = element.attrib["name"]
        if not is_satisfied(element.get("depends"), self._available):
            raise SystemExit(f"{name} needs {element.get('depends')}")
        revision = next(
            int(enum.attrib["value"])
            for enum in element.findall("require/enum")
            if enum.attrib["name"].endswith("_SPEC_VERSION") and "value" in enum.attrib
        )
        platform = self._index("platforms/platform", "name").get(element.get("platform", ""))
        macro = "" if platform is None else platform.attrib["protect"]
        extension = Extension(name, element.get("type") == "instance", revision, macro)
        self.extensions.append(extension)
        self._require(element, (1, 0), extension)

    def _require(
        self, provider: Element, version: tuple[int, int], extension: Extension | None
    ) -> None:
        for block in filter(is_for_vulkan, provider.findall("require")):
            applies = is_satisfied(block.get("depends"), self._available)
            for each in block.findall("type") if applies else ():
                self._type_names.add(self._resolve(self._types, each.attrib["name"]))
            for each in block.findall("command"):
                name = each.attrib["name"]
                entry_point = EntryPoint(name, self._command(name), version, extension)
                # Programs, the CTS too, load all of an extension's vkCmd functions regardless.
                is_wanted = applies or name.startswith("vkCmd")
                if is_wanted and entry_point not in self.entry_points:
                    self.entry_points.append(entry_point)

    def _command(self, name: str) -> Command:
        name = self._resolve(self._commands, name)
        element = self._commands[name]
        return Command(name, element.findtext("proto/type", ""), parse_members(element, "param"))

    def structure(self, name: str) -> Structure:
        element = self._types[name]
        first = element.find("member")
        members = parse_members(element, "member")
        return Structure(
            name,
            "" if first is None else first.get("values", ""),
            tuple(member for member in members if member.name not in ("sType", "pNext")),
        )

    def structures_extending(self, base: str) -> list[Structure]:
        return [
            self.structure(name)
            for name in sorted(self._type_names & self._types.keys())
            if base in self._types[name].get("structextends", "").split(",")
        ]
