"""Style sheets: which declarations fall on an element, and in what order."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from printpipe.problems import Budget, Limit, Report
from printpipe.readers.svg.tree import Element

Declarations = tuple[tuple[str, str], ...]

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_DECLARATION = re.compile(r"""(?:[^;"'(]|"[^"]*"|'[^']*'|\([^()]*\))++""")
_TEST = re.compile(r"""[.#]?[-\w]+|\*|:root|:first-child|\[[-\w]+(?:=["']?[^\]"']*["']?)?\]""")
# Nobody points at a sheet of paper.
_INTERACTIVE = re.compile(r":(hover|active|focus|visited|target)")
_ON_PAPER = re.compile(r"@media\s+(only\s+)?(all|print)\s*")
_OFF_PAPER = re.compile(r"@(font-face|namespace|charset|page|media[^{]*(screen|scheme:\s*dark))")
_TEST_COST = 5  # a test of a selector is as much work as this many characters


class _Rule(NamedTuple):
    """Rules sort by their weight. `steps` are the tests for each element, with ">" between a
    parent and its child. `above` are the tags, ids and classes that it needs of ancestors."""

    specificity: tuple[int, int, int]
    order: int
    steps: list[list[str]]
    above: frozenset[str]
    declarations: Declarations


def parse_declarations(text: str) -> Declarations:
    parts = (each.partition(":") for each in _DECLARATION.findall(_COMMENT.sub("", text)))
    return tuple((name.strip().lower(), value.strip()) for name, colon, value in parts if colon)


class StyleSheet:
    def __init__(self, sources: Iterable[Element], report: Report, budget: Budget) -> None:
        self._report, self._budget = report, budget
        self._rules: dict[str, list[_Rule]] = defaultdict(list)  # by their last test
        self._inherited: dict[Element, frozenset[str]] = {}
        self._count = 0
        for source in sources:
            self._add(_COMMENT.sub("", source.text), source.offset)

    def __bool__(self) -> bool:
        return bool(self._rules)

    def declarations(self, element: Element) -> Declarations:
        """The weakest first."""
        keys, above = _keys_of(element), self._keys_down_to(element.parent)
        rules = [rule for key in keys for rule in self._rules.get(key, ())]
        self._budget.spend(Limit.MARKUP, len(keys) + len(rules))
        rules = sorted(
            rule for rule in rules if rule.above <= above and self._selects(rule.steps, element)
        )
        self._budget.spend(Limit.MARKUP, sum(len(rule.declarations) for rule in rules))
        return tuple(each for rule in rules for each in rule.declarations)

    def _keys_down_to(self, element: Element | None) -> frozenset[str]:
        """Those of an element and of all its ancestors."""
        if element is None:
            return frozenset()
        if (keys := self._inherited.get(element)) is None:
            keys = self._inherited[element] = self._keys_down_to(element.parent) | _keys_of(element)
            self._budget.spend(Limit.MARKUP, len(keys))
        return keys

    def _selects(self, steps: list[list[str]], element: Element) -> bool:
        """Work outwards, keeping every element that could stand for the step in hand."""
        candidates, direct = [element], True
        for step in reversed(steps):
            if step == [">"]:
                direct = True
                continue
            if candidates and not direct:
                candidates = list(lineage(candidates[0]))
            self._budget.spend(Limit.MARKUP, _TEST_COST * len(candidates) * len(step))
            passed = [each for each in candidates if all(_passes(test, each) for test in step)]
            if not passed:
                return False
            candidates, direct = [each.parent for each in passed if each.parent], False
        return True

    def _add(self, text: str, offset: int, *, nested: bool = False) -> None:
        for prelude, body in _blocks(text):
            if _ON_PAPER.fullmatch(prelude) and not nested:
                self._add(body, offset, nested=True)
            elif not prelude.startswith("@"):
                declarations = parse_declarations(body)
                for selector in prelude.split(","):
                    self._add_rule(selector.strip(), declarations, offset)
            elif not _OFF_PAPER.match(prelude):
                self._refuse(prelude, offset)

    def _add_rule(self, selector: str, declarations: Declarations, offset: int) -> None:
        if _INTERACTIVE.search(selector):
            return
        parts = selector.replace(">", " > ").split()
        steps = [[">"] if part == ">" else _TEST.findall(part) for part in parts]
        if not parts or parts != ["".join(step) for step in steps] or ">" in (parts[0], parts[-1]):
            self._refuse(selector, offset)
            return
        marks = [test[0] for step in steps for test in step]
        weight = marks.count("#"), sum(map(".:[".count, marks)), sum(map(str.isalpha, marks))
        key = "*" if steps[-1][-1][0] in ":[" else steps[-1][-1]
        above = frozenset(test for step in steps[:-1] for test in step if test[0] not in ":[>")
        self._count += 1
        self._rules[key].append(_Rule(weight, self._count, steps, above, declarations))

    def _refuse(self, what: str, offset: int) -> None:
        self._report.loss("svg-css", f'the style rule "{what[:40]}" is not applied', offset)


def _blocks(text: str) -> Iterator[tuple[str, str]]:
    """What comes before each outermost pair of braces, and what is inside it."""
    depth, start, prelude = 0, 0, ""
    for mark in re.finditer(r"""[{};]|"[^"\n]*"|'[^'\n]*'""", text + "}"):
        piece = slice(start, mark.start())
        if mark[0] == "{":
            if not depth:
                prelude, start = text[piece].strip(), mark.end()
            depth += 1
        elif mark[0] == "}" and depth:
            depth -= 1
            if not depth:
                yield prelude, text[piece]
                start = mark.end()
        elif mark[0] == ";" and not depth:
            if text[piece].strip():
                yield text[piece].strip(), ""
            start = mark.end()


def lineage(element: Element | None) -> Iterator[Element]:
    """An element, then its ancestors."""
    while element:
        yield element
        element = element.parent


def _keys_of(element: Element) -> set[str]:
    """The plain tests that it passes."""
    classes = (f".{name}" for name in _classes(element.attributes.get("class", "")))
    return {"*", element.tag, f"#{element.attributes.get('id')}", *classes}


@lru_cache(maxsize=256)
def _classes(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _passes(test: str, element: Element) -> bool:
    attributes, parent = element.attributes, element.parent
    match test[0]:
        case ".":
            return test[1:] in _classes(attributes.get("class", ""))
        case "#":
            return test[1:] == attributes.get("id")
        case ":":
            return parent is None or (test == ":first-child" and parent.children[0] is element)
        case "[":
            name, equals, value = test[1:-1].partition("=")
            return attributes.get(name) == value.strip("\"'") if equals else name in attributes
    return test in ("*", element.tag)
