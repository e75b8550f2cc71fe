"""Asks a driver for all that it offers, with the structures that vk.xml describes.

It calls the driver itself, since the loader adds and hides things, and may be too old."""

import ctypes
import json
import re
from xml.etree import ElementTree

SCALARS = {
    "char": ctypes.c_char, "uint8_t": ctypes.c_uint8, "uint16_t": ctypes.c_uint16,
    "uint32_t": ctypes.c_uint32, "int32_t": ctypes.c_int32, "uint64_t": ctypes.c_uint64,
    "int64_t": ctypes.c_int64, "float": ctypes.c_float, "size_t": ctypes.c_size_t,
}
RULES = {"max": ">=", "bits": ">=", "min": "<=", "bitmask": "has"}
OF_THE_MACHINE = re.compile("max(MemoryAllocation|Buffer)Size|integerDotProduct.*Accelerated")


def for_vulkan(elements):
    return [each for each in elements if "vulkan" in each.get("api", "vulkan").split(",")]


def rule_of_limit(name, kinds):
    """vk.xml has the direction of some newer limits wrong, so a clear name wins."""
    if ".max" in name:
        return ">="
    if re.search("(?<!MemoryMap)Alignment$|DescriptorSize$", name):
        return "<="
    return next((RULES[kind] for kind in kinds.split(",") if kind in RULES), None)


class Registry:
    def __init__(self, path):
        root = ElementTree.parse(path).getroot()
        self.types = {each.get("name") or each.findtext("name"): each
                      for each in for_vulkan(root.findall("types/type"))}
        self.enums = {each.get("name"): int(each.get("value")) for each in root.iter("enum")
                      if each.get("value", "").isdigit()}
        for block in [*root.findall("feature"), *root.findall("extensions/extension")]:
            for each in block.iterfind("require/enum[@offset]"):
                extension = int(each.get("extnumber") or block.get("number"))
                self.enums[each.get("name")] = \
                    10 ** 9 + 1000 * (extension - 1) + int(each.get("offset"))

    def members(self, name):
        return for_vulkan(self.types[name].findall("member"))

    def ctype(self, name):
        if name in SCALARS:
            return SCALARS[name]
        element = self.types[name]
        if element.get("alias") or element.get("category") in ("basetype", "bitmask"):
            return self.ctype(element.get("alias") or element.findtext("type"))
        if element.get("category") != "struct":
            return ctypes.c_uint32
        fields = [(each.findtext("name"), self.member_ctype(each)) for each in self.members(name)]
        return type(name, (ctypes.Structure,), {"_fields_": fields})

    def member_ctype(self, member):
        if "*" in (member.find("type").tail or ""):
            return ctypes.c_void_p
        result = self.ctype(member.findtext("type"))
        for length in re.findall(r"\[(\d+)\]", member.find("name").tail or ""):
            result *= int(length)
        return result * self.enums[member.findtext("enum")] if member.findtext("enum") else result

    def new(self, name):
        return self.ctype(name)(self.enums.get(self.members(name)[0].get("values"), 0))

    def extending(self, base):
        return [name for name, each in self.types.items()
                if base in each.get("structextends", "").split(",")
                and self.members(name)[0].get("values") in self.enums]


class Driver:
    def __init__(self, vk_xml, manifest):
        self.registry = vk_xml and Registry(vk_xml)
        library = manifest.parent / json.loads(manifest.read_text())["ICD"]["library_path"]
        self.find = ctypes.CDLL(str(library.resolve())).vk_icdGetInstanceProcAddr
        self.find.restype = ctypes.c_void_p
        self.instance, self.physical = ctypes.c_void_p(), ctypes.c_void_p()
        application = (ctypes.c_uint32 * 12)(*[0] * 11, 1 << 22 | 4 << 12)
        info = (ctypes.c_void_p * 8)(1, 0, 0, ctypes.addressof(application))
        self.call("vkCreateInstance", info, None, ctypes.byref(self.instance))
        self.call("vkEnumeratePhysicalDevices", self.instance, ctypes.byref(ctypes.c_uint32(1)),
                  ctypes.byref(self.physical))

    def call(self, name, *arguments):
        function = self.find(self.instance, name.encode()) or self.find(None, name.encode())
        ctypes.CFUNCTYPE(None)(function)(*arguments)

    def enumerate(self, name, item, *arguments):
        count, items = ctypes.c_uint32(1000), (self.registry.ctype(item) * 1000)()
        self.call(name, *arguments, ctypes.byref(count), items)
        return items[:count.value]

    def query(self, base, *arguments, chained=None):
        result = self.registry.new(base)
        extra = chained and self.registry.new(chained)
        result.pNext = extra and ctypes.addressof(extra)
        name = "vkGetPhysicalDevice" + base.removeprefix("Vk").removeprefix("PhysicalDevice")
        self.call(name, self.physical, *arguments, ctypes.byref(result))
        return extra or result

    def leaves(self, structure):
        """Each number's name, vk.xml's `limittype` for it, and its value."""
        name = type(structure).__name__
        for member in self.registry.members(name):
            label = f"{name.removeprefix('VkPhysicalDevice')}.{member.findtext('name')}"
            value = getattr(structure, member.findtext("name"))
            kind = member.get("limittype", "")
            if isinstance(value, ctypes.Structure) and kind in ("", "struct"):
                yield from self.leaves(value)
            elif isinstance(value, ctypes.Structure):
                for field, _ in value._fields_:
                    yield f"{label}.{field}", kind, getattr(value, field)
            elif isinstance(value, ctypes.Array):
                for i, part in enumerate(value):
                    yield f"{label}[{i}]", ("min", "max")[i] if kind == "range" else kind, part
            elif member.findtext("name") not in ("sType", "pNext"):
                yield label, kind, value

    def all_leaves(self, base):
        for chained in [None, *self.registry.extending(base)]:
            yield from self.leaves(self.query(base, chained=chained))

    def offer(self):
        """Yields a kind, a name, how a later value must compare, and the value."""
        properties = self.query("VkPhysicalDeviceProperties2").properties
        yield "version", "minor", ">=", properties.apiVersion >> 12 & 0x3ff
        for call in (["vkEnumerateInstanceExtensionProperties"],
                     ["vkEnumerateDeviceExtensionProperties", self.physical]):
            for each in self.enumerate(call[0], "VkExtensionProperties", *call[1:], None):
                yield "extension", each.extensionName.decode(), ">=", each.specVersion
        for name, _, value in self.all_leaves("VkPhysicalDeviceFeatures2"):
            yield "feature", name, ">=", value
        for name, kinds, value in self.all_leaves("VkPhysicalDeviceProperties2"):
            rule = rule_of_limit(name, kinds)
            if rule and not OF_THE_MACHINE.search(name):
                yield "limit", name, rule, value
        yield from self.formats()
        for i, family in enumerate(self.enumerate("vkGetPhysicalDeviceQueueFamilyProperties",
                                                  "VkQueueFamilyProperties", self.physical)):
            yield "family", f"{i}.flags", "has", family.queueFlags
            yield "family", f"{i}.count", ">=", family.queueCount
            yield "family", f"{i}.timestampBits", ">=", family.timestampValidBits

    def formats(self):
        for name, number in self.registry.enums.items():
            if re.match("VK_FORMAT_(?!FEATURE)", name):
                uses = self.query("VkFormatProperties2", number, chained="VkFormatProperties3")
                for use in ("linearTiling", "optimalTiling", "buffer"):
                    yield ("format", f"{name.removeprefix('VK_FORMAT_')}.{use}", "has",
                           getattr(uses, use + "Features"))
