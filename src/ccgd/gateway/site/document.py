"""From YAML nodes to plain values, typed by what the model expects rather than by their looks.

So a plant named NO or 1e3 keeps its name, 010 is ten, and 1:30 is no number at all.
"""

import re
from itertools import pairwise
from typing import Any

from yaml import MappingNode, Node, ScalarNode, SequenceNode

from ccgd.adapters.settings import Secret
from ccgd.gateway.site.mistakes import Mistake, Place, nearest, quote, unknown
from ccgd.gateway.site.shape import Shape
from ccgd.words import Phrase

MAX_VALUES = 1_000_000
"""With every anchor counted at each of its uses."""

_MERGE = "<<"
_ANCHORS_PREFIX = "x-"
"""A top-level key that starts so is only a home for anchors."""
_NULLS = ("~", "null", "Null", "NULL")
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_HEXADECIMAL = re.compile(r"0x[0-9a-fA-F]{1,30}")
_FLOAT = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,][0-9]{3})+")

Pairs = dict[str, tuple[Node, Node]]


class TooLarge(ValueError):
    def __init__(self) -> None:
        super().__init__(Phrase("site.too_large", most=MAX_VALUES))


class Document:
    """A site file's values, the mistakes met in reading them, and the way back to their lines."""

    def __init__(self, root: Node, shape: Shape) -> None:
        self.mistakes: list[Mistake] = []
        self.doubtful: set[Place] = set()
        """Keys that were left out, about which nothing more should be said."""
        self._root = root
        self._pairs: dict[int, Pairs] = {}
        self._count = 0
        self.values = self._value(root, shape, ())

    def line(self, place: Place) -> int:
        """The line of a place, or of the nearest one above it that the file has."""
        node = marked = self._root
        for step in place:
            if isinstance(node, MappingNode) and step in self._pairs.get(id(node), {}):
                marked, node = self._pairs[id(node)][str(step)]
            elif isinstance(node, SequenceNode) and (item := _item(node, step)):
                marked = node = item
            else:
                break
        return _line(marked)

    def _spend(self, values: int) -> None:
        self._count += values
        if self._count > MAX_VALUES:
            raise TooLarge

    def _value(self, node: Node, shape: Shape, place: Place) -> Any:
        self._spend(1)
        if node.tag.startswith("!"):
            self._blame(node, place, Phrase("site.tag"))
            self.doubtful.add(place)
        if isinstance(node, ScalarNode):
            return self._scalar(node, shape, place)
        if isinstance(node, SequenceNode):
            items = node.value if shape.takes_list else ()
            return [self._value(item, shape.item, (*place, n)) for n, item in enumerate(items)]
        if shape.takes_list and not shape.models:
            shape = shape.item  # Some lists may be given as their only item.
        if not (shape.models or shape.takes_any_key):
            return {}
        pairs = self._merged(node, place)
        if not shape.takes_any_key:
            self._mend_keys(pairs, shape, place)
        values = {}
        for key, (_, child) in list(pairs.items()):
            under = shape.keys.get(key, shape.item)
            value = self._value(child, under, (*place, key))
            if value is not None or under.takes_none:
                values[key] = value
            elif shape.takes_any_key or not (under.takes_list or under.takes_any_key or under.keys):
                self._blame(child, (*place, key), Phrase("site.no_value"))
                self.doubtful.add((*place, key))
        return values

    def _scalar(self, node: ScalarNode, shape: Shape, place: Place) -> Any:
        text: str = node.value
        if not node.style:
            if not text or (text in _NULLS and (shape.takes_none or not shape.takes_text)):
                return None
            if shape.takes_bool and text.lower() in ("true", "false"):
                return text.lower() == "true"
        if not shape.takes_number:
            return text
        if _INTEGER.fullmatch(text):
            return int(text)
        if _HEXADECIMAL.fullmatch(text):
            return int(text, 16)
        if not shape.takes_float and _THOUSANDS.fullmatch(text):
            digits = re.sub("[.,]", "", text)
            self._blame(node, place, Phrase("site.thousands", text=text, digits=digits))
            return int(digits)
        if _DECIMAL_COMMA.fullmatch(text):
            self._blame(
                node, place, Phrase("site.decimal_comma", text=text, meant=text.replace(",", "."))
            )
            text = text.replace(",", ".")
        return float(text) if _FLOAT.fullmatch(text) else text

    def _merged(self, node: Node, place: Place) -> Pairs:
        """A mapping's keys with those that it merges in. Its own win, then the first merged."""
        # With a stack of its own, since each plant may merge the one before it.
        stack: list[tuple[Node, list[Node] | None]] = [(node, None)]
        while stack:
            mapping, merges = stack.pop()
            if merges is not None:
                pairs = self._pairs[id(mapping)]
                for merge in merges:
                    self._spend(len(self._pairs[id(merge)]))
                    pairs |= {
                        k: pair for k, pair in self._pairs[id(merge)].items() if k not in pairs
                    }
            elif id(mapping) not in self._pairs:
                merges = self._own_pairs(mapping, place)
                stack += [(mapping, merges), *((merge, None) for merge in reversed(merges))]
        return self._pairs[id(node)]

    def _own_pairs(self, node: Node, place: Place) -> list[Node]:
        """Keeps them, and returns the mappings that it merges in."""
        pairs = self._pairs[id(node)] = {}
        merges: list[Node] = []
        for key, value in _rejoined(node.value):
            if not isinstance(key, ScalarNode):
                self._blame(key, place, Phrase("site.key_not_text"))
            elif key.value == _MERGE and not key.style:
                merges += value.value if isinstance(value, SequenceNode) else [value]
            elif key.value in pairs:
                first = _line(pairs[key.value][0])
                self._blame(
                    key, place, Phrase("site.duplicate_key", key=quote(key.value), first=first)
                )
            else:
                pairs[key.value] = key, value
        for merge in merges:
            if not isinstance(merge, MappingNode):
                self._blame(merge, place, Phrase("site.merge"))
        return [merge for merge in merges if isinstance(merge, MappingNode)]

    def _mend_keys(self, pairs: Pairs, shape: Shape, place: Place) -> None:
        """Report unknown keys, and read on as if each were the one that was meant."""
        for key in [key for key in pairs if key not in shape.keys]:
            node, value = pairs.pop(key)
            if not place and key.startswith(_ANCHORS_PREFIX):
                continue
            word, colon, rest = key.partition(":")
            meant = nearest(word, [known for known in shape.keys if known not in pairs])
            if place[:1] == ("notify",) and not meant:  # It may be a piece of a URL.
                cause = Phrase("notify.stray_key", keys=tuple(shape.keys))
            elif colon:
                cause = Phrase("site.space_after_colon", key=quote(word))
                if value.value == "":
                    value = ScalarNode(node.tag, rest, node.start_mark, node.end_mark)
            elif value.value == "" and any(under.takes(Secret) for under in shape.keys.values()):
                cause, meant = (
                    Phrase("site.key_without_value"),
                    None,
                )  # It may be the tail of a password.
            elif shape.takes(Secret) and not meant:
                cause = Phrase("site.secret_keys")
                self.doubtful.add(place)
            else:
                cause = unknown("key", key, [meant] if meant else shape.keys)
            self._blame(node, place, cause)
            if meant:
                pairs[meant] = node, value

    def _blame(self, node: Node, place: Place, cause: Phrase) -> None:
        self.mistakes.append(Mistake(place, cause, line=_line(node)))


def _line(node: Node) -> int:
    return int(node.start_mark.line) + 1


def _item(node: SequenceNode, step: str | int) -> Node | None:
    items: list[Node] = node.value
    if isinstance(step, int):
        return items[step] if step < len(items) else None
    return next((item for item in items if item.value == step), None)


def _rejoined(parsed: list[tuple[Node, Node]]) -> list[tuple[Node, Node]]:
    """Between braces, `scale: 0,1` parses as a scale of 0 and a key 1. Put it back together."""
    pairs = parsed[:1]
    for (before, number), (key, value) in pairwise(parsed):
        if value.value == "" and _DECIMAL_COMMA.fullmatch(text := f"{number.value},{key.value}"):
            pairs[-1] = before, ScalarNode(number.tag, text, number.start_mark, key.end_mark)
        else:
            pairs.append((key, value))
    return pairs
