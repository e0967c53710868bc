"""Variables and their parts, with the guards that keep a lookup from faulting."""
from collections.abc import Callable
from dataclasses import dataclass, replace

from literals import plain
from scope import Expression, Mode, Scope, braces, expression
from value_types import U32, Path, Step, Type, Variable

TREE_NODES_MAX = 12


@dataclass(frozen=True)
class Route:
    root: Variable
    steps: tuple[Step, ...]
    type: Type

    @property
    def path(self) -> Path:
        return self.root.path + tuple(step.name for step in self.steps)


@dataclass
class Place:
    text: str
    type: Type
    path: Path
    guards: list[str]
    # For operands that run before the indices, as the right side of an assignment does, and for those that run after.
    before: Scope
    after: Scope

    def __str__(self) -> str:
        return self.text

    def require(self, guard: str) -> None:
        """Adds a guard against a fault, unless one is wanted."""
        if not self.after.doomed:
            self.guards.append(guard)

    def guarded(self, action: str) -> str:
        return f"if {all_of(self.guards)} {braces([action])}" if self.guards else action

    def or_else(self, text: str, scope: Scope, of: Type) -> Expression:
        if not self.guards:
            return Expression(text)
        return Expression(f"if {all_of(self.guards)} {{ {text} }} else {{ {plain(scope, of)} }}", False, False)


def all_of(guards: list[str]) -> str:
    return " && ".join(f"({guard})" if "{" in guard else guard for guard in dict.fromkeys(guards))


def find(scope: Scope, wanted: Callable[[Type], bool], to_write: bool = False) -> Route | None:
    routes = [Route(root, steps, end) for root in scope.visible() if root.writable or not to_write
              for steps, end in scope.model.routes(root.type, 0 if scope.mode == Mode.CONSTANT else 3) if wanted(end)]
    if to_write:
        routes = [route for route in routes if scope.may_write(route.path)]
    if scope.depth < -1:
        routes = [route for route in routes if all(step.name != "[]" for step in route.steps)]
    # State is what has to be undone.
    weights = [(3 if route.path[0] == "self" else 1 if route.root.constant else 2) / (1 + len(route.steps))
               for route in routes]
    return scope.random.choices(routes, weights)[0] if routes else None


def array_index(scope: Scope, length: int) -> str:
    of = scope.integer_type() if length < 128 else U32
    position = f"{scope.typed(of)} % {length + scope.doomed}"
    return f"abs({position})" if of.is_signed and not scope.doomed else position


def index_into(scope: Scope, sequence: str) -> str:
    if scope.doomed and scope.chance(0.5):
        return scope.typed(scope.integer_type()).text
    position = f"{scope.value(U32)} % {sequence}.len()"
    return f"({position}) as {scope.integer_type()}" if scope.chance(0.15) else position


def making_index(scope: Scope, text: str, whole: Type) -> str:
    """An index that may do anything, even empty the container, and then makes sure of its element."""
    name = scope.name("v")
    filler = replace(scope, variables=())
    if whole.kind == "map":
        make = f"if {text}.len() > 4 {{ {text}.clear(); }} {text}[{name}] = {plain(filler, whole.element)};"
        return braces([f"let {name}: {whole.key} = {scope.value(whole.key).text};",
                       f"if !{text}.contains({name}) {{ {make} }}", name])
    make = f"{text}.{'push' if whole.kind == 'list' else 'push_front'}({plain(filler, whole.element)});"
    return braces([f"let {name}: u32 = {scope.value(U32).text};", f"if {text}.is_empty() {{ {make} }}",
                   f"{name} % {text}.len()"])


def reach(scope: Scope, route: Route, repeated: bool = False) -> Place:
    """Chooses the indices. If `repeated`, the place's text may be evaluated more than once.

    A guard repeats the indices before it, so they must not change under it. Either nothing in the whole operation has a
    side effect, and then an index may read anything, or those indices read only what is fixed.
    """
    risky = [i for i, step in enumerate(route.steps) if step.can_miss]
    last = len(route.steps) if repeated else max(risky, default=-1)
    has_index = any(step.name == "[]" for step in route.steps)
    is_calm = scope.mode < Mode.FREE or (has_index and scope.chance(0.35))
    inner = scope.limited(Mode.PURE) if is_calm else scope
    place = Place(route.root.text, route.type, route.root.path, [], inner, inner)
    for i, step in enumerate(route.steps):
        whole, text = step.whole, place.text
        is_repeated = i < last or (i == last and whole.kind == "map")
        is_made = (step.can_miss and i == last and not is_calm and route.root.writable and "[]" not in place.path
                   and scope.may_write(place.path) and scope.can_nest() and scope.chance(0.5))
        if step.can_miss:
            place.after = place.after.pinning(place.path)
            place.before = place.before if is_made else place.after
        chooser = (place.after.limited(Mode.FIXED) if is_repeated and not is_calm else place.after).nested().shallow()
        if step.name != "[]":
            place.text += f".{step.name}"
        elif is_made:
            scope.wrote(place.path)
            place.text += f"[{making_index(scope.nested(), text, whole)}]"
        elif whole.kind == "array":
            place.text += f"[{array_index(chooser, whole.size)}]"
        elif whole.kind == "map":
            key = chooser.value(whole.key).text
            place.require(f"{text}.contains({key})")
            place.text += f"[{key}]"
        else:
            place.require(f"!{text}.is_empty()")
            place.text += f"[{index_into(chooser, text)}]"
        place.path += (step.name,)
    return place


def limit_trees(scope: Scope, place: Place) -> None:
    """Putting one tree into another can double its size, so that is done only while all are small."""
    tree = scope.model.tree
    if scope.model.holds_tree(place.type):
        trees = [one.text + "".join(f".{step.name}" for step in steps) for one in scope.variables
                 for steps, end in scope.model.routes(one.type, 1) if end == tree and not one.constant
                 and not any(step.can_miss for step in steps)]
        place.guards += [f"{text}.size() < {TREE_NODES_MAX}" for text in trees]


@expression(7, leaf=True)
def read(scope: Scope, of: Type) -> Expression | None:
    route = find(scope, lambda end: end == of)
    if route is None:
        return None
    place = reach(scope, route)
    return place.or_else(place.text, scope, of)


@expression(2)
def part_of_value(scope: Scope, of: Type) -> Expression | None:
    """A field or array element of what need not be a variable."""
    choices = [(whole, steps) for whole in scope.model.types for steps, end in scope.model.routes(whole)
               if end == of and steps and not any(step.can_miss for step in steps)]
    if not choices or scope.mode == Mode.CONSTANT:
        return None
    whole, steps = scope.pick(choices)
    base = scope.typed(whole)
    # If it is an element of a variable after all, it has to stay there.
    indices = scope.limited(Mode.PURE) if base.atomic and "[" in base.text else scope
    parts = [f"[{array_index(indices, step.whole.size)}]" if step.name == "[]" else f".{step.name}" for step in steps]
    return Expression(str(base) + "".join(parts))
