"""Variables, assignments and control flow."""
from dataclasses import replace

from expressions import divisor, format_arguments, if_chain, match_on, shift_count, tamed
from places import all_of, array_index, find, limit_trees, reach
from scope import Expression, Mode, Scope, braces, expression, statement
from value_types import I64, U8, Type, Variable


@statement(6)
def local(scope: Scope) -> str:
    of, writable = scope.any_type(), scope.chance(0.5)
    if writable and scope.chance(0.15):
        return f"var {scope.declare(of, True)}: {of};"
    value = scope.value(of)
    stated = "" if value.typed and scope.chance(0.7) else f": {of}"
    return f"{'var' if writable else 'let'} {scope.declare(of, writable)}{stated} = {value.text};"


@statement(1)
def shadow(scope: Scope) -> str | None:
    """A changeable copy under the same name."""
    choices = [one for one in scope.variables if one.text == one.path[-1] and (one.writable or one.fixed)
               and one.text not in ("self", "index", "now", scope.body.countdown)]
    if not choices:
        return None
    old = scope.pick(choices)
    hidden = [replace(old, text=f"self.{old.text}")] if old.path[0] == "self" else []
    scope.variables = (*(one for one in scope.variables if one.text != old.text), *hidden,
                       Variable(old.text, old.type, (old.text,), writable=True))
    return f"var {old.text} = {old.text};"


@statement(10)
def assign(scope: Scope) -> str | None:
    route = find(scope, lambda end: True, to_write=True)
    if route is None:
        return None
    scope.wrote(route.path)
    place = reach(scope, route)
    limit_trees(scope, place)
    return place.guarded(f"{place} = {place.before.value(place.type).text};")


@statement(3)
def assign_within(scope: Scope) -> str | None:
    """One part of a variable to another, which may be itself, hold it or lie inside it."""
    route = find(scope, lambda end: bool(end.parts) or end.kind in ("record", "string"), to_write=True)
    if route is None:
        return None
    calm = scope.limited(Mode.PURE)
    other = find(replace(calm, variables=(route.root,)), route.type.__eq__)
    if other is None or (other == route and "[]" not in route.path and scope.chance(0.8)):
        return None
    scope.wrote(route.path)
    place, source = reach(calm, route), reach(calm, other)
    place.guards += source.guards
    limit_trees(scope, place)
    return place.guarded(f"{place} = {source};")


@statement(12)
def update(scope: Scope) -> str | None:
    route = find(scope, lambda end: end.is_number or end.kind == "bool", to_write=True)
    if route is None:
        return None
    scope.wrote(route.path)
    of = route.type
    operators = {"integer": "+ + - - ^ ^ * / % & | << >>", "real": "+ + - * / %", "bool": "& | ^"}
    operator = scope.pick(operators[of.kind].split())
    can_overflow = of.kind == "integer" and operator in "+-*"
    place = reach(scope, route, repeated=can_overflow)
    if can_overflow:
        low, high = {"+": (of.least, of.greatest - 7), "-": (of.least + 7, of.greatest),
                     "*": (-(-of.least // 7), of.greatest // 7)}[operator]
        place.require(f"{place} >= {low}" if operator == "-" else f"{place} <= {high}")
        if operator == "*" and of.is_signed:
            place.require(f"{place} >= {low}")
        value = tamed(scope, place.before.pinning(place.path).value(of), "&", 7)
    elif of.kind == "integer" and operator in "/%":
        value = divisor(place.before, of)
    else:
        value = shift_count(place.before, of) if operator in ("<<", ">>") else place.before.value(of)
    return place.guarded(f"{place} {operator}= {value.text};")


@statement(4)
def count(scope: Scope) -> str | None:
    """Nothing else writes `sum` and `sums`, so these need no guard, and are often undone by their inverses."""
    name = scope.pick(["sum", "sums"])
    if scope.entity is None or not scope.may_write(("self", name)) or all(one.text != name for one in scope.variables):
        return None
    scope.wrote(("self", name))
    operands = scope.limited(scope.pick([Mode.FIXED, Mode.PURE, Mode.FREE])).shallow(2)
    index = f"[{array_index(operands, 3)}]" if name == "sums" else ""
    return f"{name}{index} {scope.pick('+-^')}= {operands.value(I64)} % 1000;"


@statement(0.15)
def many_steps(scope: Scope) -> str | None:
    """The bits that record which steps ran then need a wider word, or several."""
    steps = [count(scope.shallow(-1)) for _ in range(scope.pick([9, 17, 33, 66]))] if scope.can_nest() else []
    return "\n".join(step for step in steps if step) or None


@statement(6)
def branch(scope: Scope) -> str | None:
    if not scope.can_nest():
        return None
    if scope.chance(0.3):
        return match_on(scope.nested(), scope.block)
    return if_chain(scope.nested(), scope.block, scope.chance(0.5)) if scope.chance(0.9) else scope.block()


def loop_scope(scope: Scope) -> Scope | None:
    return replace(scope, loops=scope.loops + 1, can_break=True) if scope.can_nest() and scope.loops < 2 else None


@statement(2)
def while_loop(scope: Scope) -> str | None:
    inner = loop_scope(scope)
    if inner is None:
        return None
    passes = inner.declare(U8, changes=True)
    limit = scope.between(1, 4)
    if scope.chance(0.25):
        loop = f"while true {inner.block([f'{passes} += 1;', f'if {passes} > {limit} {{ break; }}'])}"
    else:
        condition = replace(inner, can_break=False).nested().condition()
        loop = f"while {passes} < {limit} && ({condition}) {inner.block([f'{passes} += 1;'])}"
    return f"var {passes}: u8 = 0;\n{loop}"


@statement(3)
def range_loop(scope: Scope) -> str | None:
    inner = loop_scope(scope)
    if inner is None:
        return None
    of, bounds = scope.integer_type(), scope.nested().shallow()
    if scope.chance(0.15):
        span = f"({of.greatest - 2} as {of})..={of.greatest}"
    else:
        low = f"({bounds.value(of)} % 2)" if scope.chance(0.4) else "0"
        span = f"{low}{scope.pick(['..', '..='])}({bounds.typed(of)} & 3)"
    return f"for {inner.declare(of)} in {span} {inner.block()}"


@statement(4)
def each_loop(scope: Scope) -> str | None:
    inner = loop_scope(scope)
    route = find(scope, lambda end: bool(end.parts) and end.size < 10)
    if inner is None or route is None:
        return None
    if scope.chance(0.25):
        guards, walked = [], f"({scope.nested().typed(route.type).text})"
        # It may be a plain place, so any variable that it mentions counts as walked.
        inner.walked += tuple(one.path for one in scope.variables if one.path[-1] in walked)
    else:
        place = reach(scope.nested(), route)
        guards, walked = place.guards, f"({place})" if "{" in place.text else place.text
        inner.walked += (place.path,)
    names = ", ".join(inner.declare(part) for part in route.type.parts)
    loop = f"for {names} in {walked} {inner.block()}"
    return f"if {all_of(guards)} {braces([loop])}" if guards else loop


def jump(scope: Scope) -> str | None:
    if scope.can_break and scope.chance(0.8):
        return scope.pick(["break;", "continue;"])
    if not scope.body.can_return or not scope.chance(0.4):
        return None
    return "return;" if scope.body.result is None else f"return {scope.nested().value(scope.body.result).text};"


def seldom(scope: Scope) -> str:
    """A condition that leaves the code after it some chance to run."""
    scope.body.effects.draws = True
    return f"bernoulli(0.4) && ({scope.condition()})" if scope.chance(0.5) else "bernoulli(0.25)"


@statement(7)
def leave(scope: Scope) -> str | None:
    exit_text = jump(scope) if scope.depth >= 0 else None
    return exit_text and f"if {seldom(scope.nested())} {braces([exit_text])}"


@expression(1)
def value_or_leave(scope: Scope, of: Type) -> Expression | None:
    exit_text = jump(scope) if scope.mode == Mode.FREE else None
    if exit_text is None:
        return None
    return Expression(f"if {seldom(scope)} {braces([exit_text])} else {braces([scope.value(of).text])}", False, False)


@statement(1.5)
def show(scope: Scope) -> str:
    inner = scope.shallow(2)
    if scope.chance(0.4):
        return f'print("{{}}", {inner.typed(scope.any_type()).text});'
    return f"print({format_arguments(inner)});"


@statement(0.7)
def check(scope: Scope) -> str:
    inner = scope.nested().shallow()
    message = f", {format_arguments(inner)}" if scope.chance(0.5) else ""
    return f"assert(({inner.condition()}){'' if scope.doomed else ' || true'}{message});"
