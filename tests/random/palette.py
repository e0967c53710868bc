"""Chooses a model's types."""
from scope import Scope
from value_types import BOOL, CONTAINERS, F32, F64, I64, INTEGERS, STRING, U32, Record, Type, array, container


def is_large(scope: Scope, of: Type) -> bool:
    return any(end.size > 10 and end.kind == "array" for _, end in scope.model.routes(of))


def part_type(scope: Scope) -> Type:
    """Later types, which nest more deeply, are as likely as all the simple ones."""
    usable = [one for one in scope.model.types if one != scope.model.tree]
    return scope.pick(usable[-3:] if scope.chance(0.45) else usable)


def key_type(scope: Scope) -> Type:
    key = part_type(scope) if scope.chance(0.5) else scope.integer_type()
    return U32 if is_large(scope, key) else key


def add_record(scope: Scope, name: str, fields: list[Type]) -> Record:
    record = Record(Type("record", name), {scope.name("f"): one for one in fields})
    scope.model.records[record.type] = record
    return record


def compound_type(scope: Scope, kind: str) -> Type:
    if kind == "struct":
        return add_record(scope, scope.name("S"), [part_type(scope) for _ in range(scope.between(1, 3))]).type
    if kind == "array":
        return array(part_type(scope), scope.between(1, 4))
    if kind == "large":
        # Either side of the 512 bytes at which an array moves out of line.
        element = scope.pick([one for one in scope.model.types if one.is_number])
        return array(element, 512 * 8 // element.size + scope.pick([0, 1, 9]))
    if kind == "map":
        return container(kind, key_type(scope), part_type(scope))
    return container(kind, key_type(scope) if kind in ("set", "heap") else part_type(scope))


def add_tree(scope: Scope) -> None:
    tree = Type("record", "Tree")
    kind = scope.pick(["list", "list", "queue", "map"])
    branches = container(kind, U32, tree) if kind == "map" else container(kind, tree)
    fields = [("label", scope.pick([I64, STRING])), ("mark", U32), ("branches", branches)]
    scope.random.shuffle(fields)
    scope.model.records[tree] = Record(tree, dict(fields))
    scope.model.tree = tree
    scope.model.types.append(tree)


def choose_types(scope: Scope) -> None:
    model = scope.model
    model.integers = list(dict.fromkeys([U32, *scope.random.sample(INTEGERS, 2)]))
    model.types = [BOOL, F64, *model.integers]
    enum = Type("enum", "Kind", size=scope.pick([2, 3, 3, 5, 5, 300]))
    model.types += [one for one in (F32, STRING, enum, scope.pick(model.entities).ref) if scope.chance(0.5)]
    scope.random.shuffle(model.types)
    kinds = ["struct", scope.pick(["list", "queue"]), *scope.random.sample([*CONTAINERS, "array", "struct"], 2)]
    kinds += [kind for kind, probability in (("array", 0.4), ("large", 0.2)) if scope.chance(probability)]
    scope.random.shuffle(kinds)
    for kind in kinds:
        model.types.append(compound_type(scope, kind))
    if scope.chance(0.25):
        add_tree(scope)
