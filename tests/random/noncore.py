"""Non-core state of three kinds: ordinary state that is dropped, notes that nothing reads, and a cache of `beats`."""
from dataclasses import replace

from scope import Body, Mode, Scope, braces, statement
from value_types import Entity, Type

NOTES = ("self", "notes")
PERMISSION = ("self", "(permission)")


def declarations(scope: Scope, entity: Entity, dropped: list[tuple[str, Type]]) -> list[str]:
    """`dropped` has been declared already."""
    if entity.noncore == "":
        return []
    inner = replace(scope, body=Body(can_return=False, can_send=False, budget=2), mode=Mode.PURE, depth=1)
    rebuilt = [f"{name} = {inner.value(of).text};" for name, of in dropped if scope.chance(0.7)]
    return ["noncore state notes: list<u32>;", "noncore state echo: u32;",
            f"restore {braces(['echo = 3 * beats;', *rebuilt])}"]


def on_beat(entity: Entity) -> list[str]:
    return ["echo += 3;", "assert(echo == 3 * beats);"] * (entity.noncore != "")


@statement(5)
def take_note(scope: Scope) -> str | None:
    if scope.entity is None or scope.entity.noncore in ("", "cache") or not scope.may_write(NOTES):
        return None
    scope.wrote(NOTES)
    return scope.pick(["if notes.len() < 9 { notes.push(beats); } else { notes.clear(); }", "notes.sort();",
                       "for i in 0..notes.len() { notes[i] ^= index; }", "if !notes.is_empty() { notes.remove(0); }"])


@statement(1.5)
def permit(scope: Scope) -> str | None:
    if scope.entity is None or scope.entity.noncore == "" or not scope.may_write(PERMISSION) or scope.depth < 0:
        return None
    if not scope.body.can_send:  # `finish` and `restore` can do neither.
        return None
    scope.body.effects.sends = True
    scope.wrote(PERMISSION)
    return f"approximate({scope.condition()});"
