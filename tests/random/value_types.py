"""Ebb's types, and what the generator knows of a model's declarations."""
from __future__ import annotations

from dataclasses import dataclass, field

# Names a place: a variable ("self" for state and fields), then field names, with "[]" for any element.
Path = tuple[str, ...]


@dataclass(frozen=True)
class Type:
    kind: str
    name: str
    parts: tuple[Type, ...] = ()
    # The bits of a number, the length of an array or the number of enumerators.
    size: int = 0

    def __str__(self) -> str:
        return self.name

    @property
    def element(self) -> Type:
        return self.parts[-1]

    @property
    def key(self) -> Type:
        return self.parts[0]

    @property
    def is_number(self) -> bool:
        return self.kind in ("integer", "real")

    @property
    def is_signed(self) -> bool:
        return self.is_number and self.name[0] != "u"

    @property
    def greatest(self) -> int:
        return (1 << (self.size - self.is_signed)) - 1

    @property
    def least(self) -> int:
        return -self.greatest - 1 if self.is_signed else 0


INTEGERS = [Type("integer", f"{sign}{bits}", size=bits) for sign in "iu" for bits in (8, 16, 32, 64)]
I8, I16, I32, I64, U8, U16, U32, U64 = INTEGERS
F32, F64 = Type("real", "f32", size=32), Type("real", "f64", size=64)
BOOL, STRING = Type("bool", "bool"), Type("string", "string")
CONTAINERS = ("list", "queue", "heap", "set", "map")


def container(kind: str, *parts: Type) -> Type:
    return Type(kind, f"{kind}<{', '.join(map(str, parts))}>", parts)


def array(element: Type, length: int) -> Type:
    return Type("array", f"[{element}; {length}]", (element,), length)


@dataclass(frozen=True)
class Variable:
    text: str
    type: Type
    path: Path
    writable: bool = False
    # Nothing changes it while it is in scope.
    fixed: bool = False
    constant: bool = False


@dataclass
class Effects:
    """What a function may do. Those that call each other share one."""
    writes: list[Path] = field(default_factory=list)
    draws: bool = False
    sends: bool = False


@dataclass(eq=False)
class Function:
    name: str
    parameters: list[Variable]
    result: Type | None
    effects: Effects
    # Its first parameter counts down the levels of recursion.
    recursive: bool = False
    # It is meant to fault half-way.
    doomed: bool = False


@dataclass(eq=False)
class Record:
    type: Type
    fields: dict[str, Type]
    methods: list[Function] = field(default_factory=list)


@dataclass(eq=False)
class Entity:
    name: str
    # Empty for a single entity.
    count: str
    events: list[Record] = field(default_factory=list)
    # What some entity subscribes to from it.
    published: list[Record] = field(default_factory=list)
    # The publisher's name, and the event.
    subscriptions: list[tuple[str, Record]] = field(default_factory=list)
    # Empty, "cache", "notes" or "any". Each has the non-core state of those before it too.
    noncore: str = ""
    # Each timer's key, if it has one.
    timers: dict[str, Type | None] = field(default_factory=dict)
    functions: list[Function] = field(default_factory=list)

    @property
    def ref(self) -> Type:
        return Type("ref", f"ref<{self.name}>")


@dataclass(frozen=True)
class Step:
    """Selects a field of `whole`, or an element if `name` is "[]"."""
    whole: Type
    name: str

    @property
    def can_miss(self) -> bool:
        return self.whole.kind in CONTAINERS


@dataclass(eq=False)
class Model:
    until: int
    # From when a doomed block runs for certain, if ever.
    faults_from: int | None
    stops: bool
    # Whether every send and subscription has a delay of at least a quarter.
    has_lookahead: bool = False
    # Few types keep the C++ quick to compile, and let values of one type meet.
    integers: list[Type] = field(default_factory=list)
    types: list[Type] = field(default_factory=list)
    # The struct that holds itself. No other struct or container of the palette holds it.
    tree: Type | None = None
    records: dict[Type, Record] = field(default_factory=dict)
    outputs: list[Record] = field(default_factory=list)
    stats: dict[str, str] = field(default_factory=dict)
    entities: list[Entity] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)
    # Each built-in method used so far, as "list.push".
    methods_used: set[str] = field(default_factory=set)
    names: list[str] = field(default_factory=list)
    known_routes: dict[tuple[Type, int], list[tuple[tuple[Step, ...], Type]]] = field(default_factory=dict)

    def routes(self, whole: Type, depth: int = 3) -> list[tuple[tuple[Step, ...], Type]]:
        """Every way to select a part of a value, the whole included, with the part's type."""
        if (whole, depth) not in self.known_routes:
            parts = self.records[whole].fields if whole in self.records else {}
            if whole.kind in ("array", "list", "queue", "map"):
                parts = {"[]": whole.element}
            self.known_routes[whole, depth] = [((), whole)] + [
                ((Step(whole, name), *steps), end)
                for name, part in parts.items() if depth > 0 for steps, end in self.routes(part, depth - 1)]
        return self.known_routes[whole, depth]

    def holds_tree(self, whole: Type) -> bool:
        return whole == self.tree or self.tree in whole.parts
