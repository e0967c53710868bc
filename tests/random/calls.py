"""Calls of the model's own functions and methods."""
from collections.abc import Callable

from places import Place, find, limit_trees, reach
from scope import Expression, Mode, Scope, expression, statement
from value_types import U8, Function, Path, Type

SELF: Path = ("self",)


def writes_of(function: Function, receiver: Path) -> list[Path]:
    return [receiver + path[1:] for path in function.effects.writes]


def can_call(scope: Scope, function: Function, receiver: Path) -> bool:
    effects = function.effects
    if scope.mode < Mode.PURE or scope.loops > 1 or (function.doomed and not scope.doomed):
        return False
    if function in scope.body.cycle:
        # What the cycle changes is not known yet.
        is_free = not any(path[0] == "self" for path in scope.pinned + scope.walked)
        return scope.mode == Mode.FREE and is_free and scope.loops == 0 and scope.body.cycle_calls > 0
    return ((scope.mode == Mode.FREE or not effects.draws) and (scope.body.can_send or not effects.sends)
            and all(scope.may_write(path) for path in writes_of(function, receiver)))


def call_text(scope: Scope, place: Place, function: Function) -> str:
    """`place` is the receiver, and collects the guards."""
    for path in writes_of(function, place.path):
        scope.wrote(path)
    scope.body.effects.draws |= function.effects.draws
    scope.body.effects.sends |= function.effects.sends
    scope.body.cycle_calls -= function in scope.body.cycle
    scope.body.budget -= 1
    # The callee may change the very place that an argument names.
    names_places = scope.chance(0.4)
    inner = place.after.limited(Mode.PURE) if names_places else place.after
    # An index of the receiver could have side effects that undo a guard.
    names_places &= "[]" not in place.path
    arguments: list[str] = []
    for parameter in function.parameters:
        route = find(inner, parameter.type.__eq__) if names_places else None
        if function.recursive and not arguments:
            is_inside = function in scope.body.cycle
            arguments.append(f"{scope.body.countdown} - 1" if is_inside else f"{inner.shallow().value(U8)} % 4")
        elif route is not None:
            argument = reach(inner, route)
            place.guards += argument.guards
            arguments.append(argument.text)
        else:
            arguments.append(inner.value(parameter.type).text)
    return f"{place}{'.' if place.text else ''}{function.name}({', '.join(arguments)})"


def function_call(scope: Scope, wanted: Callable[[Function], bool]) -> tuple[Place, str] | None:
    own = scope.entity.functions if scope.entity else scope.record.methods if scope.record else []
    callable_here = [one for one in own * 2 + scope.model.functions if wanted(one) and can_call(scope, one, SELF)]
    if not callable_here:
        return None
    function = scope.pick(callable_here)
    place = Place("self" if function in own and scope.chance(0.2) else "", U8, SELF, [], scope, scope)
    return place, call_text(scope, place, function)


def method_call(scope: Scope, wanted: Callable[[Function], bool]) -> tuple[Place, str] | None:
    methods = [(record, one) for record in scope.model.records.values() for one in record.methods
               if wanted(one) and one not in scope.body.cycle]
    if not methods:
        return None
    record, function = scope.pick(methods)
    route = find(scope, record.type.__eq__, to_write=bool(function.effects.writes))
    if route is None or not can_call(scope, function, route.path):
        return None
    place = reach(scope, route)
    if function.effects.writes:
        limit_trees(scope, place)
    return place, call_text(scope, place, function)


def any_call(scope: Scope, wanted: Callable[[Function], bool]) -> tuple[Place, str] | None:
    return (method_call if scope.chance(0.5) else function_call)(scope, wanted)


@expression(12)
def result(scope: Scope, of: Type) -> Expression | None:
    made = any_call(scope, lambda function: function.result == of)
    return made[0].or_else(made[1], scope, of) if made else None


@statement(14)
def invoke(scope: Scope) -> str | None:
    made = any_call(scope, lambda function: True) if scope.depth > -1 else None
    return made[0].guarded(made[1] + ";") if made else None
