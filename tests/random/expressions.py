"""Operators, conversions, built-in functions and the expressions that branch."""
from collections.abc import Callable

from scope import Expression, Mode, Scope, braces, expression
from value_types import BOOL, F32, F64, STRING, U32, Type

COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]


def infix(left: Expression, operator: str, right: Expression) -> Expression:
    return Expression(f"{left} {operator} {right}", left.typed or right.typed, atomic=False)


def call(name: str, *arguments: Expression) -> Expression:
    return Expression(f"{name}({', '.join(one.text for one in arguments)})", any(one.typed for one in arguments))


def tamed(scope: Scope, value: Expression, operator: str, number: int) -> Expression:
    """Brings an operand into a range where its operation cannot fault."""
    return value if scope.doomed else infix(value, operator, Expression(str(number), typed=False))


def divisor(scope: Scope, of: Type) -> Expression:
    return tamed(scope, tamed(scope, scope.value(of), "&", 15), "|", 1)


def shift_count(scope: Scope, of: Type) -> Expression:
    if scope.mode == Mode.CONSTANT:
        return Expression(str(scope.between(0, of.size - 1)), typed=False)
    return tamed(scope, scope.typed(scope.integer_type()), "&", of.size - 1)


def bounded(value: Expression, low: float, high: float) -> str:
    """NaN gives `low`."""
    return f"min(max({value.text}, {low}), {high})"


@expression(8)
def integer_operation(scope: Scope, of: Type) -> Expression | None:
    if of.kind != "integer":
        return None
    left = scope.value(of)
    match operator := scope.pick("+ + - * / % << >> & | ^ ! negate abs min max wrapping wrapping".split()):
        case "+" | "*":
            return infix(tamed(scope, left, "%", 11), operator, tamed(scope, scope.value(of), "%", 11))
        case "-":
            greater = tamed(scope, tamed(scope, left, "&", 63), "|", 32)
            return infix(greater, "-", tamed(scope, scope.value(of), "&", 31))
        case "/" | "%":
            return infix(left, operator, divisor(scope, of))
        case "<<" | ">>":
            return Expression(f"{left} {operator} {shift_count(scope, of)}", left.typed, atomic=False)
        case "!":
            return Expression(f"!{left}", left.typed, atomic=False)
        case "negate" if of.is_signed:
            return Expression(f"-{tamed(scope, left, '/', 2)}", left.typed, atomic=False)
        case "negate" | "abs":
            return call("abs", tamed(scope, left, "/", 2))
        case "min" | "max":
            return call(operator, left, scope.value(of))
        case "wrapping":
            return call(f"wrapping_{scope.pick(['add', 'sub', 'mul'])}", left, scope.value(of))
    return infix(left, operator, scope.value(of))


@expression(8)
def real_operation(scope: Scope, of: Type) -> Expression | None:
    if of.kind != "real":
        return None
    if scope.chance(0.5):
        return infix(scope.value(of), scope.pick("++-*/%"), scope.value(of))
    if scope.chance(0.3):
        return call(scope.pick(["min", "max", "pow"]), scope.value(of), scope.value(of))
    name, operand = scope.pick("- abs floor ceil round sqrt exp log sin cos".split()), scope.value(of)
    return Expression(f"-{operand}", operand.typed, atomic=False) if name == "-" else call(name, operand)


@expression(0.3)
def long_chain(scope: Scope, of: Type) -> Expression | None:
    """Deep enough for the compiler to split it."""
    if not of.is_number:
        return None
    operator = " ^ " if of.kind == "integer" else " + "
    operands = [scope.shallow(0).value(of) for _ in range(scope.between(17, 20))]
    return Expression(operator.join(map(str, operands)), any(one.typed for one in operands), atomic=False)


@expression(5)
def logic(scope: Scope, of: Type) -> Expression | None:
    if of != BOOL:
        return None
    operator = scope.pick(["&&", "&&", "||", "||", "&", "|", "^", "!"])
    left = scope.value(BOOL)
    return Expression(f"!{left}", atomic=False) if operator == "!" else infix(left, operator, scope.value(BOOL))


@expression(10)
def comparison(scope: Scope, of: Type) -> Expression | None:
    if of != BOOL or scope.mode == Mode.CONSTANT:
        return None
    compared = scope.any_type() if scope.chance(0.5) else scope.integer_type()
    return infix(scope.typed(compared), scope.pick(COMPARISONS), scope.value(compared))


@expression(4)
def conversion(scope: Scope, of: Type) -> Expression | None:
    if scope.mode == Mode.CONSTANT or not (of.is_number or of.kind == "enum"):
        return None
    kinds = {"integer": ("integer", "real", "bool", "enum"), "real": ("integer", "real"), "enum": ("integer",)}[of.kind]
    source = scope.pick([one for one in scope.model.types if one.kind in kinds])
    if source.kind == "enum" and source.size > of.greatest:
        return None
    value = scope.typed(source)
    if of.kind == "enum":
        value = tamed(scope, tamed(scope, value, "&", 127), "%", min(of.size, 127))
    elif source.kind == "real" and of != F64 and not scope.doomed:
        value = Expression(bounded(value, -100 if of.is_signed else 0, 100))
    elif source.kind == of.kind == "integer" and (source.least < of.least or source.greatest > of.greatest):
        value = tamed(scope, value, "&", 127)
    return Expression(f"{value} as {of}", atomic=False)


@expression(1)
def generic(scope: Scope, of: Type) -> Expression | None:
    """An instance of a function of the standard library."""
    if scope.mode != Mode.FREE:
        return None
    scope.body.effects.draws = True
    return Expression(f"random.choice([{scope.typed(of).text}, {scope.shallow(0).typed(of).text}])")


@expression(2, leaf=True)
def draw(scope: Scope, of: Type) -> Expression | None:
    if scope.mode != Mode.FREE or not (of in (F64, BOOL) or of.kind == "integer"):
        return None
    scope.body.effects.draws = True
    if of.kind == "integer":
        high = Expression("9", typed=False) if scope.depth < 1 else tamed(scope, scope.value(of), "&", 31)
        return call("uniform_int", Expression("0", typed=False), high)
    argument = "0.5" if scope.depth < 1 else scope.value(F64).text if scope.doomed else bounded(scope.value(F64), 0, 1)
    forms = ["random()", f"uniform({argument}, 4)", f"exponential({argument})", f"normal(1, {argument})"]
    return Expression(f"bernoulli({argument})" if of == BOOL else scope.pick(forms))


@expression(1)
def ref_index(scope: Scope, of: Type) -> Expression | None:
    if of != U32 or scope.mode == Mode.CONSTANT:
        return None
    return Expression(f"{scope.typed(scope.pick(scope.model.entities).ref)}.index")


def format_arguments(scope: Scope) -> str:
    """Text is cut short, so that a string made of strings cannot keep growing."""
    types = [scope.any_type() for _ in range(scope.between(1, 3))]
    styles = {"integer": ["", ":x", ":>4", ":+" if all(one.is_signed for one in types) else ":03"],
              "real": ["", ":.3f", ":e", ":g"], "bool": [""]}
    pattern = " ".join("{" + scope.pick(styles.get(one.kind, [":.20", ":<3.9"])) + "}" for one in types)
    return ", ".join([f'"{pattern}"', *(scope.typed(one).text for one in types)])


@expression(5)
def formatted(scope: Scope, of: Type) -> Expression | None:
    return Expression(f"format({format_arguments(scope)})") if of == STRING and scope.mode > Mode.CONSTANT else None


def match_on(scope: Scope, arm: Callable[[], str]) -> str:
    subject = scope.pick([one for one in scope.model.types if one.kind in ("integer", "enum", "bool", "string")])
    head = f"match ({scope.typed(subject).text}) "
    patterns = {"integer": ["0", "1", "2", "3", "-1" if subject.is_signed else "7"], "bool": ["true", "false"],
                "string": ['""', '"a"', '"ab"', '"b\\0c"'],
                "enum": [f"{subject}.e{i}" for i in range(min(subject.size, 5))]}[subject.kind]
    scope.random.shuffle(patterns)
    if subject != BOOL and (subject.kind != "enum" or subject.size > 5 or scope.chance(0.3)):
        patterns[scope.between(1, len(patterns) - 1):] = ["_"]
    while len(patterns) > 2 and scope.chance(0.5):
        patterns[:2] = [" | ".join(patterns[:2])]
    return head + braces([f"{pattern} => {arm()}," for pattern in patterns])


def if_chain(scope: Scope, arm: Callable[[], str], has_else: bool) -> str:
    tests = [f"if {scope.condition()} {arm()}" for _ in range(scope.pick([1, 1, 1, 1, 1, 1, 2, 2, 5]))]
    return " else ".join(tests + [arm()] if has_else else tests)


@expression(1.5)
def branching(scope: Scope, of: Type) -> Expression | None:
    if scope.mode > Mode.CONSTANT and scope.chance(0.4):
        return Expression(match_on(scope, lambda: str(scope.value(of))), typed=False, atomic=False)
    return Expression(if_chain(scope, lambda: braces([scope.value(of).text]), True), typed=False, atomic=False)


@expression(2)
def block(scope: Scope, of: Type) -> Expression | None:
    """Statements in the middle of an expression, which may change its other operands or leave it."""
    if scope.mode != Mode.FREE:
        return None
    inner = scope.nested()
    lines = inner.statements(scope.between(1, 2))
    value = inner.value(of)
    return Expression(braces([*lines, value.text]), value.typed, atomic=False)


@expression(0.3)
def not_finite(scope: Scope, of: Type) -> Expression | None:
    if of not in (F32, F64):
        return None
    return Expression(f"{scope.pick(['0.0', '1.0', '-1.0'])} / 0.0", typed=False, atomic=False)
