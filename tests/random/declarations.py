"""Writes a whole model from a seed."""
from dataclasses import replace
from random import Random

import actions
import containers
import faults
import noncore
import statements  # noqa: F401 (it registers its rules)
from literals import record as record_literal, varied
from palette import add_record, choose_types, key_type, part_type
from places import TREE_NODES_MAX
from scope import Body, Mode, Scope, braces
from value_types import (CONTAINERS, F64, I64, U8, U32, Effects, Entity, Function, Model, Record, Type, Variable,
                         array)


def fields_text(record: Record) -> list[str]:
    return [f"{name}: {of}," for name, of in record.fields.items()]


def priority(scope: Scope) -> str:
    return f" priority {scope.pick([-2, -1, 0, 1, 3])}" if scope.chance(0.4) else ""


def own_variable(scope: Scope, name: str, of: Type) -> Variable:
    return Variable(f"self.{name}" if scope.chance(0.15) else name, of, ("self", name), writable=True)


def holds_ref(scope: Scope, of: Type) -> bool:
    parts = scope.model.records[of].fields.values() if of in scope.model.records else of.parts
    return of.kind == "ref" or (of != scope.model.tree and any(holds_ref(scope, part) for part in parts))


def settings(scope: Scope) -> list[str]:
    """Constants, parameters and top-level `let`s."""
    lines = []
    for word in scope.random.choices(["const", "param", "let"], k=scope.between(1, 4)):
        of = scope.any_type()
        simple = of.element if of.kind == "list" else of
        if holds_ref(scope, of) or (word == "param" and (simple.parts or simple.kind == "record")):
            continue
        constants = replace(scope, mode=Mode.CONSTANT, depth=2, body=Body())
        value = constants.value(of)
        name = scope.name("c")
        lines.append(f"{word} {name}{'' if value.typed and scope.chance(0.3) else f': {of}'} = {value};")
        scope.variables += (Variable(name, of, (name,), fixed=True, constant=word == "const"),)
    return lines


def function_text(scope: Scope, function: Function, cycle: list[Function]) -> str:
    countdown = function.parameters[0].text if function.recursive else ""
    body = Body(function.effects, function.result, cycle=cycle, countdown=countdown, budget=7)
    inner = replace(scope, body=body, variables=scope.variables + tuple(function.parameters), depth=2)
    lines = []
    if function.recursive:
        base = replace(inner, mode=Mode.PURE, depth=1).value(function.result).text if function.result else ""
        lines.append(f"if {countdown} == 0 {{ return {base}; }}")
    lines += inner.statements(scope.between(1, 2))
    if function.recursive:
        body.cycle_calls -= 1
        callee = cycle[(cycle.index(function) + 1) % len(cycle)]
        arguments = [f"{countdown} - 1", *(inner.shallow().value(one.type).text for one in callee.parameters[1:])]
        lines.append(f"{callee.name}({', '.join(arguments)});")
    lines += faults.doomed_statements(inner) if function.doomed else inner.statements(scope.between(0, 1))
    if function.result:
        value = inner.value(function.result).text
        lines.append(value if scope.chance(0.7) else f"return {value};")
    parameters = ", ".join(f"{one.text}: {one.type}" for one in function.parameters)
    return f"fn {function.name}({parameters}){f' -> {function.result}' if function.result else ''} {braces(lines)}"


def functions(scope: Scope, declared: list[Function], count: int) -> list[str]:
    """Each may call those before it. Some call themselves, or come as a pair that call each other."""
    lines = []
    for _ in range(count):
        recursive, effects = scope.chance(0.25), Effects()
        group = []
        for _ in range(2 if recursive and scope.chance(0.3) else 1):
            types = [U8] * recursive + [scope.any_type() for _ in range(scope.between(0, 2))]
            names = [scope.name("p") for _ in types]
            parameters = [Variable(name, of, (name,), fixed=True) for name, of in zip(names, types)]
            result = scope.pick([None, U32, U32, scope.integer_type(), scope.any_type(), scope.any_type()])
            group.append(Function(scope.name("g"), parameters, result, effects, recursive,
                                  doomed=not recursive and scope.chance(0.35)))
        declared += group * recursive
        lines += [function_text(scope, function, group * recursive) for function in group]
        declared += group * (not recursive)
    return lines


def tree_methods(record: Record) -> list[str]:
    """`spread` changes its own elements by recursion."""
    is_map = record.fields["branches"].kind == "map"
    writes = Effects([("self", "mark"), ("self", "branches")])
    record.methods.append(Function("spread", [Variable("bits", U32, ("bits",))], U32, writes))
    walk = "let copy = branches; for i, branch in copy" if is_map else "for i in 0..branches.len()"
    return [f"fn size() -> u32 {{ var n: u32 = 1; for {'key, ' * is_map}b in branches {{ n += b.size(); }} n }}",
            f"fn spread(bits: u32) -> u32 {{ {walk} {{ mark ^= branches[i].spread(bits / 2); }} mark ^= bits; mark }}"]


def struct_text(scope: Scope, record: Record) -> str:
    own = tuple(own_variable(scope, name, of) for name, of in record.fields.items())
    whole = Variable("self", record.type, ("self",), writable=True)
    inner = replace(scope, record=record, variables=(*scope.variables, *own, whole))
    lines = fields_text(record) + (tree_methods(record) if record.type == scope.model.tree else [])
    return f"struct {record.type} {braces(lines + functions(inner, record.methods, scope.between(1, 2)))}"


def handler_text(scope: Scope, name: str, payload: Type | None, size: int, first: list[str]) -> str:
    inner = replace(scope, body=Body(is_handler=True, budget=3 * size))
    named = f"({inner.declare(payload)})" if payload and scope.chance(0.9) else ""
    lines = first + inner.statements(scope.between((size + 1) // 2, size))
    if name == "tick":
        lines.insert(len(first), str(actions.send(replace(scope, body=Body(budget=3)))))
        if scope.model.faults_from is not None or scope.chance(0.6):
            lines.append(faults.doom(replace(scope, body=Body(budget=4))) or "")
    return f"on {name}{named} {braces(lines)}"


def state_text(scope: Scope, entity: Entity, count: int) -> list[str]:
    """Declares the state in `scope`."""
    model, lines, dropped = scope.model, [], []
    compound = [one for one in model.types if one.parts or one.kind == "record"]
    for of in scope.random.sample(compound, min(count, len(compound))) + [scope.integer_type(), scope.any_type()]:
        inner = replace(scope, body=Body(can_return=False, budget=2), mode=Mode.PURE, depth=1)
        value = "" if scope.chance(0.4) else f" = {inner.value(of).text}"
        if scope.chance(0.3):
            value = f" = {varied(scope, of)}"
        name = scope.name("s")
        is_noncore = entity.noncore == "any" and scope.chance(0.5)
        dropped += [(name, of)] * is_noncore
        lines.append(f"{'noncore ' * is_noncore}state {name}: {of}{value};")
        scope.variables += (own_variable(scope, name, of),)
    for name, of in (("fuel", U8), ("beats", U32), ("sum", I64), ("sums", array(I64, 3))):
        lines.append(f"state {name}: {of};")
        scope.variables += (Variable(name, of, ("self", name)),)
    return lines + noncore.declarations(scope, entity, dropped)


def upkeep(scope: Scope, state: Variable) -> list[str]:
    """Left alone, a container soon sticks at empty or full, and then little that is done to it has any effect."""
    name, of = state.text, state.type
    if of == scope.model.tree:
        return [f"if {name}.size() >= {TREE_NODES_MAX} {{ {name}.branches.clear(); }}"]
    if of.kind not in CONTAINERS:
        return [f"if beats % 4 == 0 {{ {name} = {varied(scope, of)}; }}"] * (of.kind == "record")
    add = f"{name}.{containers.ADDS[of.kind][0]}({', '.join(varied(scope, part) for part in of.parts)});"
    return [f"if {name}.len() > 6 && bernoulli(0.3) {{ {name} = []; }}", f"for _ in {name}.len()..4 {{ {add} }}"]


def publications(scope: Scope, entity: Entity) -> list[str]:
    """For `init`."""
    delays = [" after 0.25", " after 1", *["", " after uniform(0, 1)"] * (not scope.model.has_lookahead)]
    lines = [f"subscribe {event.type} from {name}[(index + {scope.between(0, 3)}) % {name}.count]"
             f"{scope.pick(delays)};"
             for name, event in entity.subscriptions]
    inner = replace(scope, body=Body(can_return=False, budget=1), mode=Mode.PURE, depth=0)
    return lines + [f"publish {record_literal(inner, event.type)};" for event in entity.published]


def entity_text(outer: Scope, entity: Entity, size: int) -> str:
    clock = (Variable("index", U32, ("index",), fixed=True), Variable("now", F64, ("now",), fixed=True))
    scope = replace(outer, entity=entity, variables=outer.variables + clock)
    lines = state_text(scope, entity, size)
    lines.append(f"timer tick{priority(scope)};")
    lines += [f"timer {name}{f'(key: {key})' if key else ''}{priority(scope)};" for name, key in entity.timers.items()]
    lines += functions(scope, entity.functions, scope.between(size // 3, size // 2 + 1))

    start = replace(scope, body=Body(budget=2), depth=1).statements(scope.between(0, 1))
    lines.append(f"init {braces(['schedule tick at 0;', 'fuel = 2;', *publications(scope, entity), *start])}")
    neighbour = f"{entity.name}[(index + 1) % {entity.name}.count]" if entity.count else entity.name
    tick = ["schedule tick after 1;", f"send Beat to {neighbour} after 0.5;", f"fuel = {scope.between(2, 4)};"]
    tick += [line for one in scope.variables if one.writable for line in upkeep(scope, one)]
    lines.append(handler_text(scope, "tick", None, size, tick))
    lines.append(handler_text(scope, "Beat", None, size // 3, ["beats += 1;", *noncore.on_beat(entity)]))
    lines += [handler_text(scope, event.type.name, event.type, size, []) for event in entity.events]
    lines += [handler_text(scope, name, key, size // 2, []) for name, key in entity.timers.items()]
    if scope.chance(0.4):
        lines.append(f"finish {replace(scope, body=Body(can_send=False, budget=3), depth=2).block()}")
    return f"entity {entity.name}{f'[{entity.count}]' if entity.count else ''} {braces(lines)}"


def messages(scope: Scope) -> list[str]:
    """Events, timers, outputs and statistics."""
    model = scope.model
    scalars = [one for one in model.types if not one.parts and one.kind not in ("record", "string")]
    events = []
    for _ in range(scope.between(1, 3)):
        choices = scalars if scope.chance(0.5) else model.types
        events.append(add_record(scope, scope.name("E"), [scope.pick(choices) for _ in range(scope.between(0, 4))]))
    for entity in model.entities:
        entity.noncore = scope.pick(["", "", "cache", "notes", "any"])
        entity.events = scope.random.sample(events, scope.between(1, min(2, len(events))))
        for _ in range(scope.pick([0, 0, 1, 2])):
            publisher, event = scope.pick([one for one in model.entities if one.count]), scope.pick(entity.events)
            publisher.published.append(event)
            entity.subscriptions.append((publisher.name, event))
        for _ in range(scope.pick([0, 1, 1, 2])):
            entity.timers[scope.name("w")] = key_type(scope) if scope.chance(0.6) else None
    if scope.chance(0.5):
        model.outputs.append(add_record(scope, "rows", [part_type(scope) for _ in range(scope.between(1, 2))]))
    for kind in scope.random.sample(["counter", "tally", "level", "histogram(0, 8, 4)"], scope.between(0, 2)):
        model.stats[scope.name("m")] = kind
    return ([f"event Beat{priority(scope)}{scope.pick([' {}', ';'])}"]
            + [f"event {one.type}{priority(scope)} {braces(fields_text(one))}" for one in events]
            + [f"output {one.type} {braces(fields_text(one))}" for one in model.outputs]
            + [f"stat {name}: {kind};" for name, kind in model.stats.items()])


def generate(seed: int) -> tuple[str, Model]:
    random = Random(seed)
    until = random.randint(16, 32)
    model = Model(until, until * 3 // 4 if random.random() < 0.15 else None, stops=random.random() < 0.15)
    model.has_lookahead = seed % 3 == 1
    scope = Scope(random, model)
    others = [Entity("Hub", ""), Entity("Leaf", scope.pick(["3", "Node.count / 2", "nodes + 1"]))]
    model.entities = [Entity("Node", "nodes"), *random.sample(others, scope.pick([0, 0, 0, 1, 1, 2]))]
    random.shuffle(model.entities)
    choose_types(scope)
    structs = list(model.records.values())

    parts = ["import std.random;", f"param nodes: u32 = {scope.between(5, 16)} where nodes > 1;", f"until {until};"]
    parts += [f"enum {one} {{ {', '.join(f'e{i}' for i in range(one.size))} }}"
              for one in model.types if one.kind == "enum"]
    parts += ["lookahead 0.125 from Node to Node;"] * (model.has_lookahead and scope.chance(0.5))
    parts += settings(scope) + messages(scope)
    parts += functions(scope, model.functions, scope.between(0, 1))
    parts += [struct_text(scope, record) for record in structs]
    parts += [entity_text(scope, entity, {1: 6, 2: 4, 3: 3}[len(model.entities)]) for entity in model.entities]
    if scope.chance(0.3):
        random.shuffle(parts)
    return f"/// Generated from seed {seed}.\nmodel random_{seed};\n\n" + "\n\n".join(parts) + "\n", model
