"""Fails when the generator has fallen behind the language. It compiles no C++.

What the language has is read from the compiler's own tables, so a new word, operator or built-in fails here until some
generated model uses it.
"""
import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from build import Builder, Failure
from declarations import generate

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SEEDS = range(200)
# Words that the parser knows only so as to explain a mistake.
MISTAKES = {"mut", "::"}
# A model that has these needs files beside it, which the runner does not write.
NOT_GENERATED = {"extern", "input"}
TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|\w+|<<=|>>=|\.\.=|<<|>>|[-+*/%&|^<>=!]=|&&|\|\||[-=]>|\.\.|\S')
# Forms that no single token stands for.
FORMS = {
    "negation": r"[(=] ?-[a-z(]", "for over a map": r"for \w+, \w+ in", "a keyed timer": r"timer \w+\(",
    "a timer's priority": r"timer .* priority", "an event's priority": r"event \w+ priority -",
    "a single entity": r"entity \w+ \{", "a repeated element": r"\w; \d+\]", "a large array": r"\[\w64; (65|73)\]",
    "several patterns": r"\w \| \S+ =>", "else if": r"else if", "a variable without a value": r"var \w+: \w+;",
    "a struct that holds itself": r"struct Tree", "a count of entities": r"\.count", "a ref's number": r"\.index",
}


def scrape(files: str, pattern: str, within: str = r"(?s).*") -> set[str]:
    found = {one for path in ROOT.glob(files) for part in re.findall(within, path.read_text(encoding="utf-8"))
             for one in re.findall(pattern, part)}
    if not found:
        raise Failure(f"nothing in {files} matches {pattern}; has the table moved?")
    return found


def language_tokens() -> set[str]:
    quoted = r'"([^" ]+)"'
    tokens = scrape("compiler/lex/*.cpp", quoted, r"(?s)std::array (?:reserved_words|long_symbols)\{.*?\};")
    tokens |= scrape("compiler/parse/operators.hpp", r'\{"([^"]+)", OperatorClass')
    tokens |= scrape("compiler/parse/*.cpp", r'\b(?:at|accept|expect|starts)\("([a-z_]+)"')
    tokens |= scrape("compiler/check/calls.cpp", r'if \(name == "(\w+)"\) return')
    tokens |= scrape("compiler/check/*.cpp", quoted, r"(?s) kinds\{.*?\};")
    tokens |= scrape("compiler/model/builtins.cpp", r'\{"(\w+)",\s*\{')
    tokens |= {f"{sign}{bits}" for sign in "iu" for bits in (8, 16, 32, 64)} | {"f32", "f64", "bool", "string"}
    return tokens - MISTAKES - NOT_GENERATED


def language_methods() -> set[str]:
    rows = scrape("compiler/model/builtins.cpp", r'\{"(\w+",\s*\{K::[^}]*)\}')
    return {kind + "." + row.partition('"')[0] for row in rows for kind in re.findall(r"K::(\w+)", row)}


def check_coverage(texts: list[str], methods: set[str]) -> None:
    everything = "".join(texts)
    missing = (language_tokens() - set(TOKEN.findall(everything))) | (language_methods() - methods)
    missing |= {name for name, pattern in FORMS.items() if not re.search(pattern, everything)}
    # The runtime inlines a model of up to eight handlers.
    handlers = {len(re.findall(r"(?m)^ *on ", text)) <= 8 for text in texts}
    missing |= set() if len(handlers) == 2 else {"both few handlers and many"}
    if missing:
        raise Failure(f"no generated model has: {', '.join(sorted(missing))}")


def check_repeatable(text: str, seed: int) -> None:
    for hash_seed in "12":
        again = subprocess.run([sys.executable, HERE / "main.py", "--show", str(seed)], capture_output=True, check=True,
                               env={**os.environ, "PYTHONHASHSEED": hash_seed})
        if again.stdout.decode() != text:
            raise Failure(f"seed {seed} does not always give the same model")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="DIR", help="Ebb's build folder")
    texts, methods = [], set()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            builder = Builder(parser.parse_args().build, Path(scratch))
            for seed in SEEDS:
                text, model = generate(seed)
                path = Path(scratch) / f"random_{seed}.ebb"
                path.write_text(text, encoding="utf-8")
                builder.ebb("compile", path, "-o", scratch)
                texts.append(text)
                methods |= model.methods_used
        check_coverage(texts, methods)
        check_repeatable(texts[-1], SEEDS[-1])
    except Failure as failure:
        print(failure)
        return 1
    print(f"{len(texts)} models use all {len(language_tokens())} words and symbols, "
          f"{len(language_methods())} methods and {len(FORMS)} other forms")
    return 0


if __name__ == "__main__":
    sys.exit(main())
