"""What code may see and do at one point of a model, and the tables of rules that write it.

To add a construct, write a function under `@expression` or `@statement`. It returns None where it does not apply, and
asks the scope for its operands. Unless the scope is doomed, what it writes must not fault, and must keep the size of
values and the number of events bounded.
"""
from __future__ import annotations

import enum
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from random import Random
from typing import TypeVar

from value_types import BOOL, Effects, Entity, Function, Model, Path, Record, Type, Variable

T = TypeVar("T")
Made = TypeVar("Made")

# Names that C++ or the generated code has a use for.
AWKWARD_NAMES = """class int new this template auto double errno NULL cx journal steps place passes pass end t
    payload rt std ebb call matched to at after priority timers Journal Context operator union linux""".split()


class Mode(enum.IntEnum):
    CONSTANT = 0  # Known at compile time.
    FIXED = 1  # The same value whenever it is evaluated.
    PURE = 2  # The same value until something changes.
    FREE = 3


@dataclass(frozen=True)
class Expression:
    text: str
    # It has its type even where the context asks for none.
    typed: bool = True
    # It needs no brackets as an operand.
    atomic: bool = True

    def __str__(self) -> str:
        return self.text if self.atomic else f"({self.text})"


ExpressionRule = Callable[["Scope", Type], Expression | None]
StatementRule = Callable[["Scope"], str | None]
LEAVES: list[tuple[ExpressionRule, float]] = []
EXPRESSIONS: list[tuple[ExpressionRule, float]] = []
STATEMENTS: list[tuple[StatementRule, float]] = []


def expression(weight: float, leaf: bool = False) -> Callable[[ExpressionRule], ExpressionRule]:
    def register(rule: ExpressionRule) -> ExpressionRule:
        (LEAVES if leaf else EXPRESSIONS).append((rule, weight))
        return rule
    return register


def statement(weight: float) -> Callable[[StatementRule], StatementRule]:
    def register(rule: StatementRule) -> StatementRule:
        STATEMENTS.append((rule, weight))
        return rule
    return register


def braces(lines: Sequence[str]) -> str:
    text = "\n".join(lines)
    if not text:
        return "{}"
    if "\n" not in text and len(text) < 70:
        return f"{{ {text} }}"
    return "{\n  " + text.replace("\n", "\n  ") + "\n}"


def starts_with(path: Path, prefix: Path) -> bool:
    return path[:len(prefix)] == prefix


@dataclass
class Body:
    """One function or handler."""
    effects: Effects = field(default_factory=Effects)
    result: Type | None = None
    can_return: bool = True
    can_send: bool = True
    is_handler: bool = False
    # The functions of its own cycle, and how many more calls it may make to them.
    cycle: list[Function] = field(default_factory=list)
    cycle_calls: int = 2
    countdown: str = ""
    # Compound constructs left. This bounds the time that C++ takes.
    budget: int = 20


@dataclass
class Scope:
    random: Random
    model: Model
    body: Body = field(default_factory=Body)
    variables: tuple[Variable, ...] = ()
    entity: Entity | None = None
    record: Record | None = None
    mode: Mode = Mode.FREE
    depth: int = 3
    loops: int = 0
    can_break: bool = False
    # Guards are left out, since a fault is wanted.
    doomed: bool = False
    # A guard has looked at these, so neither they nor what holds them may change.
    pinned: tuple[Path, ...] = ()
    # A loop walks these, so their parts may not change either.
    walked: tuple[Path, ...] = ()

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, choices: Sequence[T]) -> T:
        return self.random.choice(choices)

    def between(self, low: int, high: int) -> int:
        return self.random.randint(low, high)

    def name(self, prefix: str) -> str:
        name = self.pick(AWKWARD_NAMES)
        if name in self.model.names or not self.chance(0.1):
            name = f"{prefix}{len(self.model.names)}"
        self.model.names.append(name)
        return name

    def limited(self, mode: Mode) -> Scope:
        return replace(self, mode=min(mode, self.mode))

    def shallow(self, depth: int = 1) -> Scope:
        return replace(self, depth=min(depth, self.depth))

    def pinning(self, path: Path) -> Scope:
        return replace(self, pinned=(*self.pinned, path))

    def declare(self, of: Type, writable: bool = False, changes: bool = False) -> str:
        """Adds a local to this scope."""
        name = self.name("v")
        self.variables += (Variable(name, of, (name,), writable, fixed=not writable and not changes),)
        return name

    def visible(self) -> list[Variable]:
        return [one for one in self.variables
                if one.constant or self.mode >= (Mode.FIXED if one.fixed else Mode.PURE)]

    def may_write(self, path: Path) -> bool:
        return (self.mode == Mode.FREE and not any(starts_with(held, path) for held in self.pinned + self.walked)
                and not any(starts_with(path, held) for held in self.walked))

    def wrote(self, path: Path) -> None:
        if path[0] == "self" and path not in self.body.effects.writes:
            self.body.effects.writes.append(path)

    def any_type(self) -> Type:
        return self.pick(self.model.types)

    def integer_type(self) -> Type:
        return self.pick(self.model.integers)

    def _apply(self, rules: list[tuple[T, float]], attempt: Callable[[T], Made | None]) -> Made:
        while True:
            made = attempt(self.random.choices([rule for rule, _ in rules], [weight for _, weight in rules])[0])
            if made is not None:
                return made

    def value(self, of: Type) -> Expression:
        """For a context that asks for this type."""
        is_leaf = self.depth <= 0 or self.body.budget <= 0 or self.chance(0.35)
        inner = replace(self, depth=self.depth - 1)
        made = self._apply(LEAVES if is_leaf else LEAVES + EXPRESSIONS, lambda rule: rule(inner, of))
        self.body.budget -= not is_leaf
        return made

    def typed(self, of: Type) -> Expression:
        """For a context that asks for no type."""
        made = self.value(of)
        if made.typed:
            return made
        if made.text.isdigit():
            return Expression(f"{made} as {of}", atomic=False)
        name = self.name("v")
        return Expression(f"{{ let {name}: {of} = {made.text}; {name} }}", atomic=False)

    def condition(self) -> str:
        made = self.shallow(2).value(BOOL)
        return f"({made.text})" if "{" in made.text else made.text

    def statements(self, count: int) -> list[str]:
        """Their locals stay in this scope."""
        return [self._apply(STATEMENTS, lambda rule: rule(self)) for _ in range(count)]

    def nested(self) -> Scope:
        return replace(self, depth=self.depth - 1)

    def can_nest(self) -> bool:
        return self.depth > 0 and self.body.budget > 0

    def block(self, first: Sequence[str] = ()) -> str:
        self.body.budget -= 2
        return braces([*first, *self.nested().statements(self.between(1, 3 if self.body.budget > 0 else 1))])
