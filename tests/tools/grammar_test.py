"""The editors' grammar, whose patterns mean the same to Python as to TextMate."""
import json
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
GRAMMAR = (ROOT / "tools/editor/ebb.tmLanguage.json").read_text(encoding="utf-8")


def scopes(line):
    """At each place the earliest match wins, and of those the first pattern."""
    rules = [(re.compile(rule.get("match") or rule["begin"] + ".*?(?:" + rule["end"] + ")"), rule)
             for rule in json.loads(GRAMMAR)["patterns"]]
    found, start = [], 0
    while matches := [(match, rule) for pattern, rule in rules if (match := pattern.search(line, start))]:
        match, rule = min(matches, key=lambda pair: pair[0].start())
        for group, capture in rule.get("captures", {"0": rule}).items():
            found.append((match[int(group)], capture["name"].split(".")[0]))
        start = match.end()
    return found


class Grammar(unittest.TestCase):
    def test_has_every_word_that_the_parser_accepts(self):
        parser = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("compiler/parse/*.cpp"))
        words = set(re.findall(r'\b(?:at|accept|expect|starts)\("([a-z_]+)"', parser))
        words -= {"mut", "_"}
        self.assertIn("entity", words)
        self.assertEqual(words - set(re.findall("[a-z]+", GRAMMAR.replace("\\\\b", " "))), set())

    def test_tells_a_keyword_from_a_name(self):
        self.assertEqual(scopes('send Go { to: at } to self after 1.5; // "to"'), [
            ("send", "keyword"), ("Go", "entity"), ("to", "variable"), ("at", "variable"), ("to", "keyword"),
            ("self", "variable"), ("after", "keyword"), ("1.5", "constant"), ('// "to"', "comment")])
        self.assertEqual(scopes("timer t priority -1; e.timer"), [
            ("timer", "storage"), ("t", "entity"), ("priority", "keyword"), ("-", "keyword"), ("1", "constant"),
            ("e", "variable"), (".timer", "meta")])

    def test_knows_imports_and_subscriptions(self):
        self.assertEqual(scopes("import std.grid; subscribe E from from;"), [
            ("import std", "keyword"), (".grid", "meta"), ("subscribe", "keyword"), ("E", "entity"),
            ("from", "keyword"), ("from", "variable")])

    def test_knows_noncore_state(self):
        self.assertEqual(scopes("noncore state x: u8; restore {}")[::4],
                         [("noncore", "storage"), ("restore", "storage")])

    def test_leaves_ranges_and_strings_whole(self):
        self.assertEqual(scopes('0..n "a // b"'),
                         [("0", "constant"), ("..", "keyword"), ("n", "variable"), ('"a // b"', "string")])


if __name__ == "__main__":
    unittest.main()
