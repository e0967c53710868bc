"""Values written out in full."""
from dataclasses import replace

from scope import Expression, Mode, Scope, expression
from value_types import Type

STRINGS = ['""', '"a"', '"ab"', '"b\\0c"', '"\\u{1}"', '"\\u{1F30A}é"', '"{}%s??/"', '"\\t\\"\\\\\\r\\n"',
           '"long enough to be kept on the heap"']
REALS = ["0.0", "-0.0", "0.5", "1", "2", "-1.5", "0.1", "3.25", "1e-9", "1e30", "1_000.0"]


def integer(scope: Scope, of: Type) -> str:
    if scope.chance(0.08):
        return str(scope.pick([of.least, of.greatest, of.greatest - 1]))
    number = scope.between(-2 if of.is_signed else 0, 7) if scope.chance(0.8) else scope.between(0, 127)
    return scope.pick([hex, oct, bin])(number) if scope.chance(0.1) else str(number)


def reference(scope: Scope, of: Type) -> str:
    entity = next(one for one in scope.model.entities if one.ref == of)
    if entity is scope.entity and scope.chance(0.2):
        return "self"
    if not entity.count:
        return entity.name
    return f"{entity.name}[{scope.shallow().value(scope.model.integers[0])} % {entity.name}.count]"


def record(scope: Scope, of: Type) -> str:
    fields = list(scope.model.records[of].fields.items())
    scope.random.shuffle(fields)
    parts = []
    for name, part in fields:
        if any(one.text == name and one.type == part for one in scope.visible()) and of != scope.model.tree:
            parts.append(name)
        else:
            # A tree built of other trees could double at each event.
            is_branches = of == scope.model.tree and scope.model.holds_tree(part)
            parts.append(f"{name}: {(scope.limited(Mode.CONSTANT) if is_branches else scope).value(part).text}")
    return f"{of} {{ {', '.join(parts)} }}"


def elements(scope: Scope, of: Type) -> str:
    if of.kind == "map" or (of.kind != "array" and (scope.depth < -1 or scope.chance(0.2))):
        return "[]"
    count = of.size or scope.between(1, 2 if of.element.parts or of.element.kind == "record" else 4)
    if count > 4 or (of.kind in ("array", "list") and scope.chance(0.3)):
        return f"[{scope.value(of.element).text}; {count}]"
    return f"[{', '.join(scope.value(of.element).text for _ in range(count))}]"


@expression(2, leaf=True)
def literal(scope: Scope, of: Type) -> Expression:
    match of.kind:
        case "integer" | "real":
            text = integer(scope, of) if of.kind == "integer" else scope.pick(REALS)
            return Expression(text, typed=False, atomic=text[0] != "-")
        case "bool":
            return Expression(scope.pick(["true", "false"]))
        case "string":
            return Expression(scope.pick(STRINGS))
        case "enum":
            return Expression(f"{of}.e{scope.between(0, of.size - 1)}")
        case "ref":
            return Expression(reference(scope, of))
        case "record":
            return Expression(record(scope, of), atomic=False)
    return Expression(elements(scope, of), typed=False)


def varied(scope: Scope, of: Type) -> str:
    """Differs each time that it runs. A wrong order among equal elements would not show."""
    if of.kind in ("integer", "enum"):
        return f"(uniform_int(0, {min(of.size - 1, 20) if of.kind == 'enum' else 20}) as {of})"
    if of.kind == "record" and of != scope.model.tree:
        fields = scope.model.records[of].fields.items()
        return f"{of} {{ {', '.join(f'{name}: {varied(scope, part)}' for name, part in fields)} }}"
    if of.kind in ("list", "queue", "heap", "set", "array") and of.size < 5:
        count = of.size or (2 if of.element.parts or of.element.kind == "record" else 4)
        return f"[{', '.join(varied(scope, of.element) for _ in range(count))}]"
    drawn = {"real": f"(random() as {of})", "bool": "bernoulli(0.5)", "string": 'format("{}", uniform_int(0, 20))'}
    return drawn.get(of.kind) or plain(scope, of)


def plain(scope: Scope, of: Type) -> str:
    """A value that no side effect can disturb."""
    return replace(scope.limited(Mode.FIXED), depth=0).value(of).text
