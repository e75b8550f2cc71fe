"""Random GLSL expressions of type uint, with no side effects. Vulkan defines each for any input,
except for those that Reach.inexact allows, which only Tuff defines."""

from dataclasses import dataclass

INPUT_WORDS = 1024
CONSTANTS = [0, 1, 1, 2, 3, 4, 5, 7, 8, 16, 31, 32, 33, 64, 100, 255, 256, 0x7ffffff0, 0x7fffffff,
             0x80000000, 0x9e3779b9, 0xffffffe1, 0xfffffffd, 0xffffffff]

# `hidden` is the same in the whole workgroup, but no compiler can know that.
UNIFORM_LEAVES = ["push.a", "push.b", "push.small", "push.one", "push.almost_wrapped", "group",
                  "gl_WorkGroupID.x", "gl_WorkGroupID.y", "gl_NumWorkGroups.x", "hidden"]
ID_LEAVES = ["id", "local", "gl_GlobalInvocationID.x", "gl_GlobalInvocationID.x",
             "gl_GlobalInvocationID.y", "gl_LocalInvocationID.x", "gl_LocalInvocationID.y",
             "gl_LocalInvocationID.z"]

# In these, {u} is any expression, {c} a condition, {k} a constant, {n} a small one above zero and
# {i} an index that is probably affine.
ARITHMETIC = [
    *["({u} + {u})", "({u} - {u})", "({u} * {u})", "({u} ^ {u})", "({u} + {k})"] * 3,
    "({u} * {n})", "({u} & {u})", "({u} | {u})", "({u} & {k})", "(~{u})", "({u} << {n})",
    "({u} >> {n})", "({u} / {n})", "({u} % {n})", "({u} << ({u} & 31u))", "({u} >> ({u} & 31u))",
    "({u} / ({u} | 1u))", "({u} % (({u} & 63u) + 1u))", "uint(int({u}) >> {n})",
    "uint(int({u}) / int({n}))", "uint(int({u}) / (int({u} & 15u) + 1))", "min({u}, {u})",
    "max({u}, {u})", "uint(min(int({u}), int({u})))", "uint(abs(int({u} | 1u)))",
    "uint(bitCount({u}))", "uint(findMSB({u}))", "uint(findLSB({u}))", "bitfieldReverse({u})",
    "bitfieldExtract({u}, int({u} & 15u), int({n}))", "({c} ? {u} : {u})", "({c} ? {k} : {k})",
    "mix({u}, {u}, {c})", "uint({c})",
    "uint(uint8_t({u}) + uint8_t({u}))", "uint(int(int8_t({u})))", "uint(int(int16_t({u}) >> 2))",
    "uint(uint16_t({u}) * uint16_t({u}))", "uint(uint64_t({u}) * uint64_t({u}) >> 29)",
    "uint((uint64_t({i}) + uint64_t({u})) >> 3)", "uint(int64_t(int({i})) >> 20)",
    "unpack32(pack64(uvec2({u}, {u})) >> ({u} & 63u)).x", "uint(unpack8({u})[{u} & 3u])",
    "uvec3({u}, {u}, {u})[{u} % 3u]",
    # Floats stay whole and small, so that no rounding or contraction can change them.
    "uint(float({u} & 1023u) * float({u} & 1023u) + float({u} & 255u))",
    "uint(abs(floor(float(int({u}) >> 20) * 0.25)))", "uint(double({u}) * 0.5)",
    "uint(max(float16_t({u} & 31u) * float16_t({u} & 31u), float16_t(9)))",
]
LOADS = [
    *["words[{i} % 1024u]"] * 3, "words[{u} & 1023u]", "words[({u} & 255u) + ({i} & 511u)]",
    "words[{i} & 2047u]",  # half of it is out of bounds, and reads zero
    "quads[{i} & 255u].y", "sum(quads[{i} & 255u])", "uint(bytes[{i} & 4095u])",
    "uint(halves[{i} & 2047u])", "uint(longs[{i} & 511u] >> 17)", "push.input0.at[{i} & 1023u]",
    "push.table[{u} & 3u]", "TABLE[{u} % 5u]",
]
VARYING = [
    "words[local]", "words[id]", "words[2u * local + {n}]", "words[3u * id]", "quads[local].z",
    "words[1023u - local]", "words[local + ({u} & 127u)]", "sum(quads[local])",
    "uint(bytes[id + {n}])",
    "uint(halves[id])", "push.input0.at[local + {n}]", "vector[{u} & 3u]", "vector.y",
    "uint(wide >> 24)", "uint(real)", "array[{u} % ARRAY]", "array[{n} % ARRAY]",
]
SUBGROUP = [
    *(f"subgroup{scan}{operation}({{u}})" for scan in ("", "", "Inclusive", "Exclusive")
      for operation in ("Add", "Add", "Mul", "Min", "Max", "And", "Or", "Xor")),
    "uint(subgroupMin(int({u})))", "uint(subgroupAdd(uint64_t({u})) >> 8)",
    "uint(subgroupInclusiveAdd(uint8_t({u})))", "uint(subgroupAdd(float({u} & 255u)))",
    "subgroupClusteredAdd({u}, 4)", "subgroupClusteredMax({u}, 2)",
    *["subgroupBroadcastFirst({u})", "sum(subgroupBallot({c}))", "gl_SubgroupInvocationID",
      "subgroupBallotExclusiveBitCount(subgroupBallot({c}))", "gl_SubgroupID",
      "subgroupShuffle({u}, subgroupBallotFindMSB(subgroupBallot(true)))",
      "subgroupShuffle({u}, subgroupBallotFindMSB(subgroupBallot(true) & gl_SubgroupLeMask))"] * 3,
]
CONDITIONS = [
    "({u} < {u})", "({u} >= {u})", "(int({u}) < int({u}))", "({i} < {n} * {n})", "({i} > {n})",
    "(int({i}) >= 0)", "({i} == {n})", "({i} < {u})", *["(({u} & {n}) == 0u)"] * 3,
    *["({u} % 3u != 0u)"] * 2, "({c} && {c})", "({c} || {c})", "(!{c})", "({c} != {c})",
]
SUBGROUP_CONDITIONS = ["subgroupElect()", "subgroupAny({c})", "subgroupAll({c})",
                       "subgroupAllEqual({u} >> 4)"]

# Here {f} is a float, {d} a double and {h} a half, any of which may be inexact, infinite or a NaN.
FLOAT_LEAVES = [
    *["float(int({u}) >> 20) * 0.013", "float({u} & 1023u) / 7.0", "drift"] * 3, "drifts[{u} & 3u]",
    "uintBitsToFloat({u})", "uintBitsToFloat(words[{i} & 1023u])",
    "uintBitsToFloat(SPECIALS[{u} % 11u])", "uintBitsToFloat(SPECIALS[{i} % 11u])", "float({u})",
    "float(uint64_t({u}) * 0x9e3779b97f4aul)", "0.1", "1.0", "-0.0", "3e38",
]
FLOATS = [
    *["({f} + {f})", "({f} - {f})", "({f} * {f})", "({f} * {f} + {f})", "({f} - {f} * {f})"] * 3,
    *["({f} / {f})", "(-({f}))", "({c} ? {f} : {f})", "fma({f}, {f}, {f})", "min({f}, {f})",
      "max({f}, {f})", "float({d})", "float({h})"] * 2,
    *(f"{name}({{f}})" for name in "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh "
      "exp exp2 log log2 sqrt inversesqrt abs sign floor ceil trunc roundEven fract".split()),
    "pow({f}, {f})", "atan({f}, {f})", "mod({f}, {f})", "clamp({f}, {f}, {f})",
    "mix({f}, {f}, {f})", "smoothstep({f}, {f}, {f})", "ldexp({f}, int({u} & 511u) - 256)",
    "dot(vec3({f}, {f}, drift), vec3(drift, {f}, 0.3))", "normalize(vec2({f}, {f})).y",
    "unpackHalf2x16({u}).x",
]
DOUBLES = ["double({f})", "(double({f}) * double({f}) + double({f}))", "({d} / {d})", "sqrt({d})",
           "min({d}, {d})", "packDouble2x32(uvec2({u}, {u}))", "floor({d} * 0.7lf)"]
HALVES = ["float16_t({f})", "({h} * {h} + {h})", "({h} - {h})", "({h} / {h})", "max({h}, {h})",
          "uint16BitsToHalf(uint16_t({u}))", "float16_t({d})"]
SUBGROUP_FLOATS = [
    *(f"subgroup{scan}{operation}({{f}})" for scan in ("", "", "Inclusive", "Exclusive")
      for operation in ("Add", "Add", "Mul", "Min", "Max")),
    "subgroupClusteredAdd({f}, 4)", "subgroupClusteredMin({f}, 4)", "float(subgroupAdd({d}))",
    "float(subgroupAdd({h}))", "subgroupBroadcastFirst({f})",
    # These may read a lane that is off.
    "subgroupShuffle({f}, {u})", "subgroupShuffleXor({f}, {n})", "subgroupShuffleDown({f}, {n})",
]
FLOAT_BITS = [
    *["floatBitsToUint({f})"] * 8, "uint({f})", "uint(int({f}))", "uint(int({f} * 1e9))",
    "uint(int16_t({f}))", "uint(int64_t({f}) >> 20)", "uint(uint64_t({d}) >> 9)", "uint(int({d}))",
    "unpackDouble2x32({d}).x", "unpackDouble2x32({d}).y", "uint(halfBitsToUint16({h}))",
    "packHalf2x16(vec2({f}, {f}))", "packSnorm2x16(vec2({f}, {f}))", "uint({f} < {f})",
    "uint(isnan({f}))", "unset[{u} & 7u]", "unset_shared[{u} & 7u]",
]


@dataclass(frozen=True)
class Reach:
    """What an expression may use."""

    uniform_names: tuple = ()
    varying_names: tuple = ()
    varying_forms: tuple = ()  # such as loads that are free of races here
    only_uniform: bool = False
    subgroup: bool = False
    inexact: bool = False


class Expressions:
    def __init__(self, generator):
        self.random = generator

    def fill(self, form, reach, depth=2):
        """Replaces each placeholder in `form`."""
        makers = {
            "u": lambda: self.value(reach, depth - 1),
            "c": lambda: self.condition(reach, depth - 1),
            "f": lambda: self.real(reach, depth - 1),
            "d": lambda: self.other_real(DOUBLES, reach, depth - 1),
            "h": lambda: self.other_real(HALVES, reach, depth - 1),
            "i": lambda: self.index(reach),
            "k": lambda: f"{self.random.choice(CONSTANTS)}u",
            "n": lambda: f"{self.random.choice([1, 2, 3, 4, 5, 7, 8, 12, 16])}u",
        }
        first, *rest = form.split("{")
        return first + "".join(makers[part[0]]() + part[2:] for part in rest)

    def uniform_leaf(self, reach):
        return self.random.choice([*UNIFORM_LEAVES, *reach.uniform_names * 3])

    def index(self, reach):
        if reach.only_uniform:
            return self.uniform_leaf(reach)
        base = self.random.choice(ID_LEAVES)
        offset = self.random.choice([
            self.uniform_leaf(reach), "{k}", "{n}", *reach.varying_names[-1:]])
        form = self.random.choice([
            base, f"({base} + {offset})", f"({base} - {{n}})", f"({base} * {{n}} + {offset})",
            f"({offset} - {base})", f"({base} * push.one + {offset})", f"({base} / {{n}})",
            f"({base} + push.almost_wrapped)",
            "(gl_GlobalInvocationID.y * push.small + gl_GlobalInvocationID.x)"])
        return self.fill(form, reach)

    def real(self, reach, depth):
        roll = self.random.random()
        forms = (FLOAT_LEAVES if depth <= 0 or roll < 0.15
                 else SUBGROUP_FLOATS if roll < 0.35 and reach.subgroup else FLOATS)
        return f"({self.fill(self.random.choice(forms), reach, depth)})"

    def other_real(self, forms, reach, depth):
        """The first form is the one that nests no further."""
        return self.fill(self.random.choice(forms) if depth > 0 else forms[0], reach, depth)

    def value(self, reach, depth):
        roll = self.random.random()
        if depth <= 0 or roll < 0.15:
            roll = self.random.random()
            if roll < 0.12:
                return self.fill("{k}", reach)
            if reach.only_uniform or roll < 0.3:
                return self.uniform_leaf(reach)
            return self.index(reach) if roll < 0.5 else self.random.choice(reach.varying_names)
        if reach.inexact and not reach.only_uniform and self.random.random() < 0.3:
            return self.fill(self.random.choice(FLOAT_BITS), reach, depth + 1)
        forms = ARITHMETIC
        if roll < 0.27:
            forms = LOADS
        elif roll < 0.47 and not reach.only_uniform:
            forms = self.random.choice([VARYING, reach.varying_forms or VARYING])
        elif roll < 0.62 and reach.subgroup and not reach.only_uniform:
            forms = SUBGROUP
        return self.fill(self.random.choice(forms), reach, depth)

    def condition(self, reach, depth):
        forms = CONDITIONS if depth > 0 else [form for form in CONDITIONS if "{c}" not in form]
        if not reach.only_uniform and self.random.random() < 0.15:
            forms = SUBGROUP_CONDITIONS if reach.subgroup and depth > 0 else ["flag"]
        return self.fill(self.random.choice(forms), reach, depth)
