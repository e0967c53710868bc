"""Faults half-way through a handler, on speculative paths or late in the run.

At each whole time an entity sends a `Beat` to the next of its type, which counts it half a unit later. So `BEHIND` is
never true in event order, and is true as soon as an entity runs ahead of its neighbour.
"""
import re
from dataclasses import replace

from calls import function_call, method_call
from scope import Scope, braces, statement

BEHIND = "(beats as f64) < floor(now)"


def certain_fault(scope: Scope) -> str:
    """`v` stands for a new name."""
    faults = ["var v: u8 = 200; v += 100;", "var v: i32 = 0; v = 1 / v;", "var v: u16 = 16; v <<= v;",
              "var v = -1; v = (v as u32) as i64;", "var v = [1; 2]; v[v[0] + 1] = 0;", "var v: list<u32>; v.pop();",
              "var v: map<u32, u32>; v[1] += 1;", "assert(false);", 'assert(1 > 2, "{} is wrong", 1.5);',
              "exponential(-1);", "uniform_int(2, 1);"]
    if scope.entity is not None and scope.body.can_send:
        scope.body.effects.sends = True
        faults += ["send Beat to self after -1;", "send Beat to self after 0.0 / 0.0;", "schedule tick at now - 1;",
                   "sums[index % 3] += 0x7fff_ffff_ffff_ffff; sums[index % 3] += 0x7fff_ffff_ffff_ffff;",
                   "sums[index + 3] -= 1;"]
        scope.wrote(("self", "sums"))
    return re.sub(r"\bv\b", scope.name("v"), scope.pick(faults))


def doomed_statements(scope: Scope) -> list[str]:
    """Changes with no guards, and then, if none of them has faulted, something that must."""
    inner = replace(scope.nested(), doomed=True)
    lines = inner.statements(scope.between(1, 2))
    for kind in scope.random.sample([function_call, method_call], 2):
        if made := kind(inner, lambda function: function.doomed):
            lines.append(made[0].guarded(made[1] + ";"))
            break
    return [*lines, certain_fault(inner)]


@statement(2.5)
def doom(scope: Scope) -> str | None:
    can_tell = any(one.text == "beats" for one in scope.variables)
    if not can_tell or scope.doomed or scope.depth < 1 or not scope.may_write(("self", "sums")):
        return None
    if scope.chance(0.1):
        scope.wrote(("self", "sum"))
        return f"while {BEHIND} {{ sum += 1; }}"
    # Waiting for certainty at every chance would leave little to roll back.
    condition = f"{BEHIND} && (beats + index) % {scope.between(1, 3)} == 0"
    if scope.model.faults_from is not None:
        condition += f" || now > {scope.model.faults_from}"
    return f"if {condition} {braces(doomed_statements(scope))}"
