"""The words of a shader test's script, which docs/testing.md describes."""

import functools
import itertools
import math
import random
import re
import struct

from client import Failure

FORMATS = {"u8": "B", "u16": "H", "u32": "I", "u64": "Q", "i8": "b", "i16": "h", "i32": "i",
           "i64": "q", "f16": "e", "f32": "f", "f64": "d"}
SAME_SIZE_INTEGERS = {"e": "H", "f": "I", "d": "Q"}
MAX_DIFFERENCES_SHOWN = 6


def wrap(value, bits=32):
    return value % (1 << bits)


def signed(value, bits=32):
    return wrap(value + (1 << bits - 1), bits) - (1 << bits - 1)


def noise(count, below=1 << 32, seed=0):
    generator = random.Random(seed)
    return [generator.randrange(below) for _ in range(count)]


def chunks(values, size):
    values = list(values)
    return [values[first:first + size] for first in range(0, len(values), size)]


def flat(rows):
    return [value for row in rows for value in row]


class Data:
    """Typed values that lie one after another. None is a value that does not matter."""

    def __init__(self, items):
        self.items = items
        self.format = "<" + "".join(code for code, _ in items)

    @classmethod
    def of(cls, code, values):
        bits = 8 * struct.calcsize(code)
        fit = float if code in "efd" else (
            lambda value: (signed if code.islower() else wrap)(int(value), bits))
        return cls([(code, None if value is None else fit(value)) for value in values])

    def __add__(self, other):
        return Data(self.items + other.items)

    @functools.cached_property
    def packed(self):
        return struct.pack(self.format, *(0 if value is None else value for _, value in self.items))

    def __bytes__(self):
        return self.packed

    def read(self, data):
        """The values that `data` holds, were it of the same types."""
        return struct.unpack(self.format, data)

    def differences(self, data, tolerance):
        if data == self.packed:
            return
        rounded = self.read(bytes(self))
        for index, ((code, value), wanted, got) in enumerate(zip(self.items, rounded,
                                                                 self.read(data))):
            if value is None or repr(got) == repr(wanted):  # repr tells -0 from 0, and NaNs match
                continue
            if not (tolerance and code in "efd"
                    and math.isclose(got, wanted, rel_tol=tolerance, abs_tol=tolerance)):
                yield f"[{index}] is {got}, not {wanted}"


class Job:
    """What a script asks for at one subgroup size."""

    def __init__(self, source, name, subgroup_size):
        self.buffers = []
        self.push_constants = b""
        self.constants = {}
        self.group_count = (1, 1, 1)
        self.minor_version = 5
        self.environment = ""
        self.expected = {}
        self.reference = None
        self.suits_oracle = True
        self.error = self.warning = None

        words = {name: getattr(self, name) for name in (
            "buffer", "push", "specialize", "dispatch", "spirv", "options", "skip_oracle", "expect",
            "expect_oracle", "expect_same_bits", "expect_error", "expect_warning")}
        words.update({name: lambda values, code=code: Data.of(code, values)
                      for name, code in FORMATS.items()})
        words.update(S=subgroup_size, math=math, accumulate=itertools.accumulate, wrap=wrap,
                     signed=signed, noise=noise, chunks=chunks, flat=flat)
        # Other lines stay, empty, so that an error names the right line.
        script = re.sub(r"^(?:(?://|;)> ?(.*)|.*)$", lambda match: match[1] or "", source,
                        flags=re.MULTILINE)
        try:
            exec(compile(script, name, "exec"), words)
        except Exception as error:
            raise Failure(f"its script is wrong: {error!r}") from None
        if not (self.expected or self.reference or self.error):
            raise Failure("its script expects nothing")

    def buffer(self, binding, data, uniform=False):
        assert binding == len(self.buffers), "bindings must count up from 0"
        self.buffers.append((data, uniform))

    def push(self, data):
        self.push_constants = bytes(data)

    def specialize(self, constant_id, data):
        self.constants[constant_id] = data

    def dispatch(self, x, y=1, z=1):
        self.group_count = (x, y, z)

    def spirv(self, version):
        self.minor_version = int(version.removeprefix("1."))

    def options(self, environment):
        self.environment = environment

    def skip_oracle(self):
        self.suits_oracle = False

    def expect(self, binding, data, tolerance=0):
        assert len(bytes(data)) == len(bytes(self.buffers[binding][0])), "the sizes differ"
        self.expected[binding] = (data, tolerance)

    def expect_oracle(self):
        self.reference = "oracle"

    def expect_same_bits(self):
        self.reference = "quick tier"

    def expect_error(self, text):
        self.error = text

    def expect_warning(self, text):
        self.warning = text

    def check_messages(self, result, messages):
        wanted = self.error or self.warning
        if bool(self.error) != (result < 0):
            raise Failure(f"the result is {result}: {messages}")
        if wanted and (wanted not in messages or messages.count("\n") != 1):
            raise Failure(f"wanted one message with '{wanted}', got: {messages}")
        if messages and not wanted:
            raise Failure(f"unexpected message: {messages}")

    def check_buffers(self, outputs, reference_outputs):
        """A buffer of which nothing is expected must be unchanged."""
        for binding, ((data, _), output) in enumerate(zip(self.buffers, outputs)):
            if reference_outputs:
                if output == reference_outputs[binding]:
                    continue
                # As integers, so that NaNs must match too.
                data = Data([(SAME_SIZE_INTEGERS.get(code, code), 0) for code, _ in data.items])
                values = data.read(reference_outputs[binding])
                data = Data([(code, value) for (code, _), value in zip(data.items, values)])
            data, tolerance = self.expected.get(binding, (data, 0))
            if wrong := list(data.differences(output, tolerance)):
                raise Failure(f"buffer {binding} differs in {len(wrong)} places: "
                              + "; ".join(wrong[:MAX_DIFFERENCES_SHOWN]))
