"""The built-in methods of containers, arrays and strings."""
from literals import plain
from places import Place, find, index_into, limit_trees, reach
from scope import Expression, Mode, Scope, expression, statement
from value_types import BOOL, CONTAINERS, U32, Type

LENGTH_MAX = 7
ADDS = {"list": ["push", "push", "insert", "resize"], "queue": ["push_back", "push_front"], "heap": ["push"],
        "set": ["insert"], "map": ["insert", "[]"]}
TAKES = {"list": ["pop", "remove", "swap_remove"], "queue": ["pop_back", "pop_front"], "heap": ["pop"]}
PEEKS = {"queue": ["front", "back"], "heap": ["top"]}


def method(place: Place, name: str, *arguments: str) -> str:
    place.after.model.methods_used.add(f"{place.type.kind}.{name}")
    return f"{place}.{name}({', '.join(arguments)})"


def element_of(place: Place, names: list[str]) -> str:
    """Calls a method that needs an element. The place must be one that can be repeated."""
    name = place.after.pick(names)
    if name in ("remove", "swap_remove"):
        return method(place, name, index_into(place.after.pinning(place.path).shallow(), place.text))
    return method(place, name)


def new_element(place: Place) -> str:
    """Often one of the container's own, which the change may move or free."""
    scope, kind = place.after, place.type.kind
    # Taking an element could change what the place's own indices read.
    can_take = scope.mode == Mode.FREE
    if kind not in TAKES or scope.chance(0.75):
        return scope.value(place.type.element).text
    place.require(f"!{place}.is_empty()")
    if can_take and scope.chance(0.5):
        return element_of(place, TAKES[kind])
    if kind == "heap" or (kind == "queue" and scope.chance(0.5)):
        return element_of(place, PEEKS[kind])
    return f"{place}[{index_into(scope.limited(Mode.PURE).shallow(), place.text)}]"


@statement(14)
def add(scope: Scope) -> str | None:
    route = find(scope, lambda end: end.kind in CONTAINERS, to_write=True)
    if route is None:
        return None
    scope.wrote(route.path)
    name = scope.pick(ADDS[route.type.kind])
    # Early on a handler needs no look at the length, which frees the indices to do anything.
    is_early = name != "insert" and scope.body.is_handler and scope.loops == 0 and scope.chance(0.2)
    place = reach(scope, route, repeated=not is_early)
    limit_trees(scope, place)
    if name != "resize":
        place.guards.append("now < 4" if is_early else f"{place}.len() < {LENGTH_MAX}")
    if name == "[]":
        value = place.before.value(place.type.element).text
        return place.guarded(f"{place}[{place.after.value(place.type.key).text}] = {value};")
    arguments = []
    if place.type.kind == "map":
        arguments.append(place.after.value(place.type.key).text)
    elif name == "resize":
        arguments.append(f"{place.after.pinning(place.path).typed(scope.integer_type())} & 7")
    elif name == "insert" and place.type.kind == "list":
        # The element may be taken from the list, which leaves it one shorter.
        arguments.append(f"{place.after.pinning(place.path).value(U32)} % max({place}.len(), 1)")
        is_own = scope.chance(0.3) and place.after.mode == Mode.FREE
        if is_own:
            place.require(f"!{place}.is_empty()")
        element = method(place, "pop") if is_own else place.after.pinning(place.path).value(place.type.element).text
        return place.guarded(method(place, name, *arguments, element) + ";")
    arguments.append(place.after.value(place.type.element).text if is_early else new_element(place))
    return place.guarded(method(place, name, *arguments) + ";")


def change_key(scope: Scope) -> tuple[Place, str] | None:
    route = find(scope, lambda end: end.kind in ("set", "map"), to_write=True)
    if route is None:
        return None
    scope.wrote(route.path)
    inserts = route.type.kind == "set" and scope.chance(0.4)
    place = reach(scope, route, repeated=inserts)
    if inserts:
        place.guards.append(f"{place}.len() < {LENGTH_MAX}")
    return place, method(place, "insert" if inserts else "remove", place.after.value(place.type.key).text)


def take(scope: Scope, of: Type | None) -> tuple[Place, str] | None:
    route = find(scope, lambda end: end.kind in TAKES and of in (None, end.element), to_write=True)
    if route is None:
        return None
    scope.wrote(route.path)
    place = reach(scope, route, repeated=True)
    place.require(f"!{place}.is_empty()")
    return place, element_of(place, TAKES[route.type.kind])


@statement(12)
def remove(scope: Scope) -> str | None:
    made = change_key(scope) if scope.chance(0.35) else take(scope, None)
    return made[0].guarded(made[1] + ";") if made else None


@expression(5)
def removed(scope: Scope, of: Type) -> Expression | None:
    made = change_key(scope) if of == BOOL and scope.chance(0.7) else take(scope, of)
    return made[0].or_else(made[1], scope, of) if made else None


@statement(2)
def remove_present_key(scope: Scope) -> str | None:
    """A key chosen at random is seldom there."""
    route = find(scope, lambda end: end.kind in ("set", "map"), to_write=True)
    if route is None:
        return None
    scope.wrote(route.path)
    place = reach(scope, route, repeated=True)
    if place.after.mode != Mode.FREE:
        return None  # The first removal could change an index.
    copy, key = scope.name("v"), scope.name("v")
    names = key if place.type.kind == "set" else f"{key}, {scope.name('v')}"
    leave = scope.pick(["break;", "continue;"])
    return place.guarded(f"{{ let {copy} = {place}; for {names} in {copy} {{ {place}.remove({key}); {leave} }} }}")


@statement(2)
def rearrange(scope: Scope) -> str | None:
    route = find(scope, lambda end: end.kind in CONTAINERS, to_write=True)
    if route is None:
        return None
    scope.wrote(route.path)
    place = reach(scope, route)
    return place.guarded(method(place, "sort" if route.type.kind == "list" and scope.chance(0.7) else "clear") + ";")


@expression(4)
def look(scope: Scope, of: Type) -> Expression | None:
    route = find(scope, lambda end: bool(end.parts) and end.element == of and end.kind in (*PEEKS, "map"))
    if route is None or scope.mode == Mode.CONSTANT:
        return None
    place = reach(scope, route, repeated=route.type.kind != "map")
    if place.type.kind == "map":
        key, fallback = place.after.value(place.type.key), place.after.value(of)
        return place.or_else(method(place, "get", key.text, fallback.text), scope, of)
    place.require(f"!{place}.is_empty()")
    return place.or_else(element_of(place, PEEKS[place.type.kind]), scope, of)


@expression(5)
def measure(scope: Scope, of: Type) -> Expression | None:
    if of not in (U32, BOOL) or scope.mode == Mode.CONSTANT:
        return None
    route = find(scope, lambda end: bool(end.parts) or end.kind == "string")
    if route is None:
        return None
    if scope.chance(0.2):
        whole = scope.typed(route.type)
        after = scope.limited(Mode.PURE) if whole.atomic and "[" in whole.text else scope
        place = Place(str(whole), route.type, (), [], after, after)
    else:
        place = reach(scope, route)
    if of == BOOL and place.type.kind not in ("heap", "string") and scope.chance(0.6):
        sought = place.after.value(place.type.key).text if scope.chance(0.7) else plain(scope, place.type.key)
        return place.or_else(method(place, "contains", sought), scope, of)
    return place.or_else(method(place, "len" if of == U32 else "is_empty"), scope, of)
