"""Writes YAML as a person would, and sets values in a site's text, leaving the rest as it is."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from textwrap import indent
from typing import Any

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from ccgd.gateway.site.mistakes import Place

_ENDLESS = 1 << 30

Edit = tuple[int, int, str]
"""Where it starts, where it ends, and what goes there."""


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_str(self, data: str) -> ScalarNode:
        style = None if data.isprintable() else '"'
        return self.represent_scalar("tag:yaml.org,2002:str", str(data), style)


_Dumper.add_representer(str, _Dumper.represent_str)
_Dumper.add_multi_representer(str, _Dumper.represent_str)


def _dump(value: Any, flow: bool | None) -> str:
    return yaml.dump(
        value,
        Dumper=_Dumper,
        default_flow_style=flow,
        allow_unicode=True,
        sort_keys=False,
        width=_ENDLESS,
    )


def one_line(value: Any) -> str:
    return _dump([value], flow=True).strip()[1:-1]


def block(value: dict[str, Any] | list[Any]) -> str:
    """A line for each key, with the innermost lists and mappings on one."""
    items = value.values() if isinstance(value, dict) else value
    is_flat = not any(isinstance(item, dict | list) for item in items)
    return _dump(value, flow=False if is_flat else None)


def edited(text: str, places: Iterable[Place], values: Any) -> str:
    """The text with each place set as in `values`, which is the whole document afterwards.

    An edit inside an anchor reaches all that use it, so the caller must check the result.
    """
    return _Editor(text, values).apply(places)


class _Editor:
    def __init__(self, text: str, values: Any) -> None:
        self._text = text if text.endswith("\n") else text + "\n"
        self._values = values
        root = yaml.compose(self._text, yaml.CBaseLoader)
        assert root is not None
        self._root: Node = root
        tokens = yaml.scan(self._text, yaml.CBaseLoader)
        self._ends = [token.end_mark.index for token in tokens if _is_seen(token)]

    def apply(self, places: Iterable[Place]) -> str:
        edits: dict[Edit, None] = {}
        additions: dict[Place, tuple[Node, dict[str | int, Any]]] = {}
        for place in places:
            node, values = self._root, self._values
            for depth, step in enumerate(place):
                key, child = _child(node, step)
                values = values[step]
                if child is None:
                    additions.setdefault(place[:depth], (node, {}))[1][step] = values
                    break
                is_alias = key is not None and child.start_mark.index < key.end_mark.index
                is_empty = isinstance(child, ScalarNode) or not child.value
                if key is not None and (depth + 1 == len(place) or is_alias or is_empty):
                    edits |= dict.fromkeys(self._replacement(node, key, child, values))
                    break
                node = child
        # Where several end on one line, what is added to the innermost must come first.
        for place in sorted(additions, key=len, reverse=True):
            edits[self._addition(*additions[place])] = None
        pieces, done = [], 0
        for start, end, new in sorted(edits, key=lambda edit: edit[:2]):
            pieces += [self._text[done:start], new]
            done = end
        return "".join([*pieces, self._text[done:]])

    def _replacement(self, parent: Node, key: Node, old: Node, value: Any) -> list[Edit]:
        start = self._text.index(":", key.end_mark.index) + 1
        if alias := re.compile(r"\s*\*[\w-]+").match(self._text, start):
            end = alias.end()
        else:
            end = max(start, self._content_end(old.end_mark.index))
        if parent is self._root and not _is_flow(parent) and isinstance(value, dict | list):
            line_end = self._text.index("\n", end)
            return [
                (start, end, ""),
                (line_end, line_end, _lines(value, key.start_mark.column + 2)),
            ]
        return [(start, end, f" {one_line(value)}")]

    def _addition(self, node: Node, new: dict[str | int, Any]) -> Edit:
        items: Any = new if isinstance(node, MappingNode) else list(new.values())
        if _is_flow(node):
            at = self._content_end(node.end_mark.index - 1)
            comma = "" if self._text[at - 1] in ",[{" else ","
            return at, at, f"{comma} {one_line(items)[1:-1]}"
        at = self._text.index("\n", self._content_end(node.end_mark.index))
        if isinstance(node, MappingNode):
            column = node.value[0][0].start_mark.column
        else:
            column = len(re.findall(r"(?m)^( *)-", self._lines_of(node))[0])
        return at, at, _lines(items, column)

    def _lines_of(self, node: Node) -> str:
        return self._text[node.start_mark.index - node.start_mark.column : node.end_mark.index]

    def _content_end(self, index: int) -> int:
        """The end of the last thing up to here that is neither a comment nor blank."""
        end = self._ends[bisect_right(self._ends, index) - 1]
        while self._text[end - 1].isspace():
            end -= 1
        return int(end)


def _is_seen(token: Any) -> bool:
    """Whether it takes up any text, as the tokens that open and close a block do not."""
    has_width = token.end_mark.index > token.start_mark.index
    return has_width and not isinstance(token, yaml.DocumentEndToken)


def _is_flow(node: Node) -> bool:
    return isinstance(node, MappingNode | SequenceNode) and bool(node.flow_style)


def _lines(value: Any, column: int) -> str:
    return "\n" + indent(block(value), " " * column).rstrip("\n")


def _child(node: Node, step: str | int) -> tuple[Node | None, Node | None]:
    """The key and the value that a node has itself. What it merges in does not count."""
    if isinstance(step, int):
        return None, node.value[step] if step < len(node.value) else None
    return next(((key, value) for key, value in node.value if key.value == step), (None, None))
