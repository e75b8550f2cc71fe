"""A seeded random shader test, with one right answer at each subgroup size.

No two invocations race. Each owns some slots of every output buffer and of shared memory. Others'
shared slots are read only between a pair of barriers, where nobody writes. Each atomic cell takes
one commutative operation. Barriers stand only where the whole workgroup arrives.

One seed in three also has inexact floats and reads unset memory. Vulkan leaves its answer open, so
it is not the oracle's, but it must be the same in both tiers.
"""

import math
import random
from dataclasses import dataclass, replace

from random_expressions import INPUT_WORDS, Expressions, Reach

WORKGROUPS = [(1, 1, 1), (1, 1, 1), (2, 1, 1), (3, 1, 1), (7, 1, 1), (16, 1, 1), (32, 1, 1),
              (33, 1, 1), (64, 1, 1), (64, 1, 1), (100, 1, 1), (128, 1, 1), (130, 1, 1),
              (256, 1, 1), (8, 8, 1), (8, 8, 1), (16, 4, 1), (16, 16, 1), (32, 2, 1), (64, 2, 1),
              (2, 16, 1), (1, 8, 1), (5, 3, 1), (12, 6, 1), (4, 4, 4), (3, 5, 2)]
MAX_INVOCATIONS = 512
MAX_NESTING = 4

# The element type of each output buffer, its type in the script, and how many of those it holds.
OUTPUTS = [("uint", "u32", 1), ("uvec4", "u32", 4), ("uint8_t", "u8", 1), ("uint16_t", "u16", 1),
           ("uint64_t", "u64", 1)]
ATOMICS = ["Add", "Min", "Max", "And", "Or", "Xor"]
VARIABLES = ("v0", "v1", "v2", "v3")
UNIFORM_VARIABLES = ("u0", "u1")


class Block(list):
    """Statements, each a list of lines and blocks. Any one may go, and the shader stays defined."""

    def lines(self, indent=1):
        for statement in self:
            for part in statement:
                if isinstance(part, Block):
                    yield from part.lines(indent + 1)
                else:
                    yield "    " * indent + part

    def walk(self):
        yield self
        for statement in list(self):
            for part in statement:
                if isinstance(part, Block) and any(statement is kept for kept in self):
                    yield from part.walk()


@dataclass(frozen=True)
class Place:
    """What holds where a statement stands."""

    reach: Reach
    depth: int = 0
    together: bool = False  # the whole workgroup is here, so a barrier may be
    shared: str = ""  # "own" to write one's own slots, "any" to read everyone's
    exits: tuple = ()  # that any invocation may take
    joint_exits: tuple = ()  # that only the whole workgroup may take

    def inner(self, **changes):
        return replace(self, depth=self.depth + 1, **changes)

    def apart(self, **changes):
        return self.inner(together=False, joint_exits=(), **changes)


class RandomShader:
    def __init__(self, seed):
        self.seed = seed
        self.inexact = seed % 3 == 2
        self.random = random.Random(seed)
        self.expressions = Expressions(self.random)
        self.names = 0
        self.budget = 0
        self.choose_shape()
        self.functions = []
        for _ in range(self.random.randrange(3)):
            self.functions.append(self.function_body())
        self.main = self.main_body()

    def choose_shape(self):
        choice = self.random.choice
        self.size = choice(WORKGROUPS)
        self.local_count = math.prod(self.size)
        self.groups = (MAX_INVOCATIONS + 1,)
        while math.prod(self.groups) * self.local_count > MAX_INVOCATIONS:
            self.groups = (choice([1, 2, 3, 5, 37, 70]), choice([1, 1, 2, 3]), choice([1, 1, 1, 2]))
        self.count = math.prod(self.groups) * self.local_count
        self.uses_barriers = self.random.random() < 0.5
        self.uses_subgroups = self.random.random() < 0.4
        self.array_length = choice([2, 3, 8, 21])
        self.version = choice(["1.3", "1.5", "1.6"])
        self.id_by_rows = choice([False, True])
        self.slot_counts = [choice([1, 2, 3, 4]) for _ in OUTPUTS]
        self.slot_forms = [self.slot_form("id", self.count, slots) for slots in self.slot_counts]
        self.by_address = [self.random.random() < 0.3 for _ in OUTPUTS]
        self.shared_form = self.slot_form("local", self.local_count, 2)

    def slot_form(self, owner, owners, slots):
        """An index that no other owner has, with SLOT to fill in."""
        return self.random.choice([
            f"{owner} * {slots}u + SLOT", f"SLOT * {owners}u + {owner}",
            f"SLOT * {owners}u + {owner}", f"SLOT * {owners}u + ({owners - 1}u - {owner})",
            f"SLOT * {owners}u + {owner} * 769u % {owners}u",
            f"{owner} + push.almost_wrapped + SLOT * {owners}u + 19u"])

    def own_slot(self, form, slots):
        fixed = f"{self.random.randrange(slots)}u"
        return form.replace("SLOT", self.random.choice([fixed, fixed, f"({{u}} % {slots}u)"]))

    def output_name(self, which):
        return f"push.output{which}.at" if self.by_address[which] else f"output{which}"

    def output(self, which):
        slot = self.own_slot(self.slot_forms[which], self.slot_counts[which])
        return f"{self.output_name(which)}[{slot}]"

    def new_name(self):
        self.names += 1
        return f"t{self.names}"

    def fill(self, form, place, uniform=False, depth=3):
        loads = [self.output(0), f"sum({self.output(1)})",
                 *(f"uint({self.output(which)})" for which in (2, 3, 4))]
        if place.shared == "own":
            loads += [f"slots[{self.own_slot(self.shared_form, 2)}]"] * 3
        if place.shared == "any":
            loads += ["slots[{i} % SLOTS]", "slots[{u} % SLOTS]", "slots[SLOTS - 1u - local]",
                      "slots[local + 1u]", "slots[{n} % SLOTS]", "counters[{u} & 3u]"] * 3
        reach = replace(place.reach, varying_forms=tuple(loads), only_uniform=uniform,
                        inexact=self.inexact)
        return self.expressions.fill(form, reach, depth)

    def assignment(self, place):
        variable = self.random.choice(VARIABLES)
        return [self.fill(self.random.choice([
            *[f"{variable} += {{u}};", f"{variable} = {variable} * 33u ^ {{u}};"] * 3,
            f"{variable} = {{u}};", f"{variable} = {{i}};", f"{variable} = {{k}};", "flag = {c};",
            "vector[{u} & 3u] += {u};", "vector = vector.wxyz + quads[{i} & 255u];",
            "vector.zx ^= uvec2({u}, {i});", "wide = wide * 77ul + {u};",
            "real = fract((real + float({u} & 255u)) * 0.00390625) * 256.0;",
            "array[{u} % ARRAY] += {u};", "array[{n} % ARRAY] = {u};"]), place)]

    def float_assignment(self, place):
        return [self.fill(self.random.choice([
            "drift = {f};", "drift += {f} * {f};", "drifts[{u} & 3u] = {f};",
            "drifts[{u} & 3u] *= {f};", "unset[{u} & 7u] += {u};"]), place)]

    def uniform_assignment(self, place):
        target = self.random.choice(UNIFORM_VARIABLES if place.together else VARIABLES)
        return [self.fill(f"{target} {self.random.choice(['=', '+='])} {{u}};", place, True)]

    def store(self, place):
        which = self.random.choice([0, 0, 1, 1, 2, 3, 4])
        target, operator = self.output(which), self.random.choice(["=", "+=", "^="])
        value = f"{OUTPUTS[which][0]}({{u}})"
        if which == 1:
            target, value = self.random.choice([(target, "vector + {u}"), (f"{target}.z", "{u}"),
                                                (f"{target}.xw", "uvec2({u}, {i})")])
        return [self.fill(f"{target} {operator} {value};", place)]

    def record(self, place):
        """Returns a type, and the fields of it that lie together and are one invocation's own."""
        which = self.random.choice([0, 1, 1, 2, 3, 4])
        if place.shared == "own" and self.random.random() < 0.3:
            return "uint", [f"slots[{self.shared_form}]".replace("SLOT", f"{slot}u")
                            for slot in range(2)]
        element = f"{self.output_name(which)}[{self.slot_forms[which]}]"
        if which == 1:
            return "uint", [f"{element}.{part}".replace("SLOT", "0u") for part in "xyzw"]
        return OUTPUTS[which][0], [element.replace("SLOT", f"{slot}u")
                                   for slot in range(self.slot_counts[which])]

    def neighbours(self, place):
        """Reads and writes of one record's fields with no branch between, which get regrouped."""
        kind, fields = self.record(place)
        fields, lines = self.random.sample(fields, min(len(fields), 3)), []
        for _ in range(self.random.randint(4, 9)):
            field, variable = self.random.choice(fields), self.random.choice(VARIABLES)
            lines.append(self.random.choice([f"{field} = {kind}({variable});",
                                             f"{field} += {kind}({variable});",
                                             f"{variable} = {variable} * 5u + uint({field});"]))
        return lines

    def guarded(self, place):
        """An operation that would trap or stray in the lanes that skip it."""
        name, variable = self.new_name(), self.random.choice(VARIABLES)
        value, guard, use = self.random.choice([
            ("{i}", f"{name} < {INPUT_WORDS}u", f"words[{name}]"),
            ("{i}", f"{name} < {INPUT_WORDS}u", f"push.input0.at[{name}]"),
            ("{i}", f"{name} < 256u", f"sum(quads[{name}])"),
            ("{i}", f"int({name}) >= 0 && int({name}) < 4096", f"uint(bytes[int({name})])"),
            ("{i}", f"{name} < ARRAY", f"array[{name}]"),
            ("{u} & 3u", f"{name} != 0u", f"{{u}} / {name}"),
            ("{u} & 63u", f"{name} < 32u", f"{{u}} << {name}")])
        return [self.fill(f"uint {name} = {value};", place),
                self.fill(f"if ({guard}) {variable} += {use};", place)]

    def atomic(self, place):
        kind = self.random.randrange(len(ATOMICS))
        cell = self.random.choice(["0u", "({u} & 7u)", "({i} & 7u)", "(group & 7u)"])
        forms = [f"atomic{ATOMICS[kind]}(cells[{kind}][{cell}], {{u}});"] * 2 + [
            f"v0 += atomic{ATOMICS[kind]}({self.output(0)}, {{u}});",
            f"v1 ^= atomicCompSwap({self.output(0)}, {{u}}, {{u}});",
            # Who gets which ticket is open, but not which tickets are given out.
            "atomicAdd(ticket_sum, scramble(atomicAdd(next_ticket, 3u)));"]
        if place.shared == "own":
            forms += ["atomicAdd(counters[{u} & 3u], {u});", "atomicAdd(counters[1], {u});"] * 2
        return [self.fill(self.random.choice(forms), place)]

    def shared_store(self, place):
        return [self.fill(f"slots[{self.own_slot(self.shared_form, 2)}] += {{u}};", place)]

    def exchange(self, place):
        readers = self.block(place.inner(shared="any", exits=(), joint_exits=()))
        readers.insert(0, [self.fill("v2 += slots[{i} % SLOTS] + counters[{u} & 3u];", place)])
        return ["barrier();", "{", readers, "}", "barrier();"]

    def call(self, place):
        function = self.random.randrange(len(self.functions))
        result, changed = self.random.sample(VARIABLES, 2)
        form = f"{result} ^= function{function}({changed}, {{u}}, {{i}}, {{u}});"
        return [self.fill(form, place)]

    def leave(self, place):
        jointly = bool(place.joint_exits) and (not place.exits or self.random.random() < 0.5)
        way = self.random.choice(place.joint_exits if jointly else place.exits)
        condition = self.fill("{c}" if "return" not in way else "{c} && {c}", place,
                              jointly or self.random.random() < 0.2)
        before = self.block(place.apart(exits=()), self.random.randrange(2))
        return [f"if ({condition}) {{", before, f"    {way}", "}"]

    def choose_flow(self, place):
        """Returns whether a construct's condition is uniform, and the place inside it."""
        uniform = self.random.random() < (0.55 if place.together else 0.3)
        return uniform, place.inner() if uniform else place.apart()

    @staticmethod
    def naming(place, name, uniform):
        field = "uniform_names" if uniform else "varying_names"
        names = (*getattr(place.reach, field), name)
        return replace(place, reach=replace(place.reach, **{field: names}))

    def definition(self, place):
        name, uniform = self.new_name(), self.random.random() < 0.3
        value = self.fill(self.random.choice(["{u}", "{i}"]), place, uniform)
        return ["{", f"    uint {name} = {value};",
                self.block(self.naming(place.inner(), name, uniform)), "}"]

    def branch(self, place):
        uniform, inside = self.choose_flow(place)
        parts = [f"if ({self.fill('{c}', place, uniform)}) {{", self.block(inside)]
        if self.random.random() < 0.5:
            parts += ["} else {", self.block(inside)]
        return [*parts, "}"]

    def loop(self, place):
        uniform, inside = self.choose_flow(place)
        counter = self.new_name()
        returns = tuple(way for way in place.exits if "return" in way)
        if inside.together and self.random.random() < 0.7:
            inside = replace(inside, exits=(), joint_exits=("break;", "continue;"))
        else:
            inside = place.apart(exits=("break;", "break;", "continue;", *returns))
        body = self.block(self.naming(inside, counter, uniform and inside.together))
        limit = self.fill(self.random.choice(["{u} % 5u", "{u} & 3u", "3u"]), place, uniform, 2)
        start = [f"uint {counter} = 0u, {counter}_end = {limit};"]
        start += self.random.choice([
            [f"for (; {counter} < {counter}_end; {counter}++) {{", body, "}"],
            [f"for (; {counter} < {counter}_end; {counter}++) {{", body, "}"],
            ["do {", body, f"}} while (++{counter} < {counter}_end);"],
            ["while (true) {", f"    if ({counter}++ >= {counter}_end) break;", body, "}"]])
        return [*start, f"{self.random.choice(VARIABLES)} += {counter};"]

    def switch(self, place):
        uniform, inside = self.choose_flow(place)
        # Vulkan leaves open which invocations act together inside a switch.
        inside = replace(inside, reach=replace(inside.reach, subgroup=False),
                         exits=() if inside.together else (*inside.exits, "break;"))
        labels = [f"case {value}u:" for value in self.random.sample(range(6), 3)] + ["default:"]
        self.random.shuffle(labels)
        parts = [f"switch ({self.fill('{u} % 6u', place, uniform)}) {{"]
        for label in labels[:self.random.randint(2, 4)]:
            parts += [label, self.block(inside, self.random.randrange(3))]
            if self.random.random() < 0.7:
                parts.append("    break;")
        return [*parts, "    break;", "}"]

    def statement(self, place):
        nests = place.depth < MAX_NESTING and self.budget > 0
        barriers = place.together and self.uses_barriers
        weights = {
            self.assignment: 8, self.uniform_assignment: 2, self.store: 5, self.guarded: 2,
            self.float_assignment: 5 * self.inexact,
            self.neighbours: 2, self.atomic: 2, self.call: bool(self.functions),
            self.shared_store: 3 * (place.shared == "own"),
            self.leave: 4 * bool(place.exits or place.joint_exits),
            self.exchange: 7 * (nests and barriers and place.shared == "own"),
            (lambda _: ["barrier();"]): 2 * barriers,
            self.definition: 2 * nests, self.branch: 6 * nests, self.loop: 5 * nests,
            self.switch: 2 * nests,
        }
        self.budget -= 1
        return self.random.choices(list(weights), list(weights.values()))[0](place)

    def block(self, place, length=None):
        length = self.random.randint(1, 3) if length is None else length
        return Block(self.statement(place) for _ in range(length))

    def function_body(self):
        self.budget = 4
        return self.block(Place(Reach(varying_names=VARIABLES), depth=2, exits=("return v1;",)))

    def main_body(self):
        reach = Reach(UNIFORM_VARIABLES, VARIABLES, subgroup=self.uses_subgroups)
        leave = ("finish(v0, v1, v2, v3); return;",)
        together = Place(reach, together=True, shared="own" if self.uses_barriers else "")
        body = Block()
        for place in together, replace(together, together=False, exits=leave):
            self.budget = self.random.randint(3, 12)
            while self.budget > 0:
                body.append(self.statement(place))
        return body

    def script(self):
        lines = [f'spirv("{self.version}")',
                 f"buffer(0, u32(noise({INPUT_WORDS}, seed={self.seed})))"]
        for binding, ((_, kind, width), slots) in enumerate(zip(OUTPUTS, self.slot_counts), 1):
            lines.append(f"buffer({binding}, {kind}(range({self.count * slots * width})))")
        lines += ["buffer(6, u32([0] * 8 + [-1] * 8 + [0] * 8 + [-1] * 8 + [0] * 18))",
                  f"buffer(7, u32([0] * {self.count * 8}))",
                  f"push(u32(noise(6, seed={self.seed}) + [{self.seed % 23}, 0, 1, -19]))",
                  f"dispatch{self.groups}",
                  "expect_same_bits()" if self.inexact else "expect_oracle()"]
        return "\n".join(f"//> {line}" for line in lines)

    def source(self):
        outputs = "\n".join(
            f"layout(binding = {which + 1}) buffer Buffer{which} {{ {kind} output{which}[]; }};\n"
            f"layout(buffer_reference) buffer Output{which} {{ {kind} at[]; }};"
            for which, (kind, _, _) in enumerate(OUTPUTS))
        functions = "".join(
            f"uint function{number}(inout uint v0, uint v1, uint v2, uint v3)\n{{\n"
            + "".join(f"{line}\n" for line in body.lines()) + "    return v1 + v2 * v3;\n}\n\n"
            for number, body in enumerate(self.functions))
        sides = [size * count for size, count in zip(self.size, self.groups)]
        return TEMPLATE.format(
            seed=self.seed, script=self.script(), size=self.size, outputs=outputs,
            array=self.array_length, locals=self.local_count, functions=functions,
            id=(f"(gl_GlobalInvocationID.z * {sides[1]}u + gl_GlobalInvocationID.y) * {sides[0]}u"
                " + gl_GlobalInvocationID.x" if self.id_by_rows
                else f"group * {self.local_count}u + local"),
            attribute=" [[maximally_reconverges]]" if self.uses_subgroups else "",
            shared=SHARED_START if self.uses_barriers else "", main="\n".join(self.main.lines()))

    def reduce(self, still_fails):
        """Drops each statement that the failure does not need."""
        for root in self.main, *self.functions:
            for block in root.walk():
                for index in reversed(range(len(block))):
                    statement = block.pop(index)
                    if not still_fails(self.source()):
                        block.insert(index, statement)


SHARED_START = """\
    slots[local] = id;
    slots[local + SLOTS / 2u] = v3;
    if (local == 0u)
        counters = uint[](0u, 0u, 0u, 0u);
    barrier();
"""

TEMPLATE = """\
// The random shader of seed {seed}.
{script}
layout(local_size_x = {size[0]}, local_size_y = {size[1]}, local_size_z = {size[2]}) in;
layout(binding = 0) readonly buffer Words {{ uint words[]; }};
layout(binding = 0) readonly buffer Quads {{ uvec4 quads[]; }};
layout(binding = 0) readonly buffer Bytes {{ uint8_t bytes[]; }};
layout(binding = 0) readonly buffer Halves {{ uint16_t halves[]; }};
layout(binding = 0) readonly buffer Longs {{ uint64_t longs[]; }};
layout(buffer_reference) readonly buffer Input {{ uint at[]; }};
{outputs}
layout(binding = 6) buffer Atomics {{ uint cells[6][8], next_ticket, ticket_sum; }};
layout(binding = 7) buffer Results {{ uvec4 results[][2]; }};
layout(push_constant) uniform Push {{
    uint table[4], a, b, small, zero, one, almost_wrapped;
    layout(offset = 128) Input input0;
    Output0 output0; Output1 output1; Output2 output2; Output3 output3; Output4 output4;
}} push;

const uint ARRAY = {array}u, SLOTS = 2u * {locals}u;
const uint TABLE[] = {{3u, 141u, 59u, 26535u, 0x89793238u}};
const uint SPECIALS[] = {{0u, 0x80000000u, 1u, 0x807fffffu, 0x7f800000u, 0xff800000u, 0x7fc00000u,
                         0xffc12345u, 0x7f800001u, 0x4f000000u, 0xcf000001u}};
shared uint slots[SLOTS], counters[4], unset_shared[8];
uint group, local, id, hidden, array[ARRAY], unset[8];
uvec4 vector;
uint64_t wide;
float real, drift, drifts[4];
bool flag;

uint sum(uvec4 v) {{ return v.x + 3u * v.y + 5u * v.z + 7u * v.w; }}
uint scramble(uint x) {{ return (x ^ x >> 3) * 0x9e3779b9u; }}

void finish(uint v0, uint v1, uint v2, uint v3)
{{
    uint digest = uint(flag) + floatBitsToUint(drift) + 3u * floatBitsToUint(drifts[id & 3u]);
    for (uint i = 0u; i < ARRAY; i++)
        digest = digest * 31u + array[i];
    results[id] = uvec4[](uvec4(v0, v1, v2, v3),
                          uvec4(digest, sum(vector), wide ^ wide >> 32, real));
}}

{functions}void main(){attribute}
{{
    group = (gl_WorkGroupID.z * gl_NumWorkGroups.y + gl_WorkGroupID.y) * gl_NumWorkGroups.x
        + gl_WorkGroupID.x;
    local = gl_LocalInvocationIndex;
    id = {id};
    hidden = words[group + (local & push.zero)];
    for (uint i = 0u; i < ARRAY; i++)
        array[i] = i + id;
    vector = uvec4(1u, id, push.a, local), wide = push.b, real = 1.0, flag = (id & 2u) == 0u;
    drift = 0.0, drifts = float[](0.0, 1.0, 2.0, 3.0);
    uint u0 = push.small, u1 = group, v0 = id, v1 = push.a, v2 = 0u, v3 = words[id];
{shared}
{main}
    finish(v0, v1, v2, v3);
}}
"""
