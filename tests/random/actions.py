"""What reaches outside an entity's state: events, timers, outputs and statistics."""
from expressions import bounded
from literals import record
from scope import Expression, Mode, Scope, braces, expression, statement
from value_types import BOOL, F64, Type

FUEL = ("self", "fuel")
TIMERS = ("self", "(timers)")


def can_send(scope: Scope) -> bool:
    return scope.entity is not None and scope.body.can_send and scope.may_write(FUEL) and scope.depth >= 0


def fuelled(scope: Scope, action: str) -> str:
    """Each tick gives an entity fuel for a few events, which bounds them all, even those without a delay."""
    scope.wrote(FUEL)
    scope.body.effects.sends = True
    return f"if fuel > 0 {braces(['fuel -= 1;', action])}"


def when(scope: Scope) -> str:
    """Mostly a multiple of a quarter, so that there are exact ties."""
    if scope.chance(0.25):
        delay = scope.shallow().value(F64)
        return f" after {delay.text if scope.doomed else bounded(delay, 0, 2)}"
    scope.body.effects.draws = True
    return scope.pick(["", " after 0", " after 1e-30", " after 0.25", " after 0.5", " after 1", " at now",
                       " at floor(now) + 1", " at ceil(now)", " after exponential(0.7)", " after uniform(0, 2)"])


def later(scope: Scope) -> str:
    """At least a quarter away, which the compiler must work out."""
    scope.body.effects.draws = True
    some = bounded(scope.shallow().value(F64), 0, 2)
    return scope.pick([" after 0.25", " after 0.25 + exponential(0.5)", " after uniform_int(1, 4) as f64 / 4",
                       " at now + 1.25 / nodes as f64 + 0.5", f" after max({some}, 0.25)", f" after 0.5 + abs({some})"])


@statement(7)
def send(scope: Scope) -> str | None:
    if not can_send(scope):
        return None
    target = scope.pick(scope.model.entities)
    event, inner = scope.pick(target.events).type, scope.shallow(2)
    payload = str(inner.value(event)) if scope.chance(0.4) else record(inner, event)
    if payload.startswith("("):  # That would read as a call of `send`.
        payload = f"if {inner.condition()} {braces([payload])} else {braces([record(inner.shallow(0), event)])}"
    to = f"{target.name}[(index + {scope.between(1, 5)}) % {target.name}.count]"
    if not target.count or scope.chance(0.5):
        to = inner.typed(target.ref).text
    return fuelled(scope, f"send {payload} to {to}{later(inner) if scope.model.has_lookahead else when(inner)};")


@statement(5)
def publish(scope: Scope) -> str | None:
    if scope.entity is None or not scope.entity.published or not can_send(scope):
        return None
    return fuelled(scope, f"publish {record(scope.shallow(2), scope.pick(scope.entity.published).type)};")


def timer(scope: Scope) -> str | None:
    if scope.entity is None or not scope.entity.timers:
        return None
    name, key = scope.pick(list(scope.entity.timers.items()))
    return name if key is None else f"{name}({scope.shallow(2).value(key).text})"


@statement(6)
def set_timer(scope: Scope) -> str | None:
    named = timer(scope) if can_send(scope) else None
    if named is None:
        return None
    scope.wrote(TIMERS)
    scope.body.effects.sends = True
    if scope.chance(0.3):
        return f"cancel {named};"
    return fuelled(scope, f"schedule {named}{when(scope) or ' after 1.5'};")


@expression(3)
def pending(scope: Scope, of: Type) -> Expression | None:
    named = timer(scope) if of == BOOL and scope.mode >= Mode.PURE else None
    return Expression(f"pending({named})") if named else None


@statement(1.5)
def emit(scope: Scope) -> str | None:
    if scope.entity is None or not scope.model.outputs:
        return None
    return f"emit {record(scope.shallow(), scope.pick(scope.model.outputs).type)};"


@statement(2)
def sample(scope: Scope) -> str | None:
    if scope.entity is None or not scope.model.stats:
        return None
    name, kind = scope.pick(list(scope.model.stats.items()))
    if kind == "counter":
        return f"record {name};" if scope.chance(0.3) else f"record {name}({scope.typed(scope.integer_type())} % 100);"
    return f"record {name}({scope.typed(scope.pick([one for one in scope.model.types if one.is_number])).text});"


@statement(1)
def stop(scope: Scope) -> str | None:
    if not can_send(scope) or not (scope.model.stops or scope.doomed):
        return None
    scope.body.effects.sends = True
    scope.wrote(FUEL)
    return "stop;" if scope.doomed else f"if now > {scope.model.until - 4} {{ stop; }}"
