"""The catalogue and the code agree, and nothing in it lacks a language."""

import ast
import re
from collections import Counter
from functools import cache
from string import Formatter

import yaml

from ccgd.words.foreign import literals_of, reason_classes
from ccgd.words.topics import CATALOGUE, DEFAULT_TOPIC, entries, entries_in, files_of

ROOT = CATALOGUE.parents[1]
TOPICS = sorted(path.stem for path in CATALOGUE.iterdir())
FOUND_BY_THEIR_TEXT = ("foreign", "frame")
TESTED_ELSEWHERE = ("reason", "help")
ERRORS = {"InputError"}


def catalogue():
    return {
        name if topic == DEFAULT_TOPIC else f"{topic}.{name}": entry
        for topic in TOPICS
        for name, entry in entries(topic).items()
    }


def placeholders(text):
    return {name for _, name, *_ in Formatter().parse(text) if name}


@cache
def source(*suffixes):
    paths = [path for path in ROOT.rglob("*") if path.suffix in suffixes]
    return {path.relative_to(ROOT): path.read_text("utf-8") for path in paths}


@cache
def nodes():
    wanted = ast.Call | ast.JoinedStr | ast.ClassDef
    trees = {path: ast.parse(text) for path, text in source(".py").items()}
    return [(p, node) for p, t in trees.items() for node in ast.walk(t) if isinstance(node, wanted)]


def calls(*names):
    for path, node in nodes():
        if isinstance(node, ast.Call) and node.args and getattr(node.func, "id", "") in names:
            yield path, node


def alternatives(node):
    if isinstance(node, ast.IfExp):
        return [*alternatives(node.body), *alternatives(node.orelse)]
    return [node]


def test_every_phrase_has_both_languages_with_the_same_values():
    wrong = [
        key
        for key, entry in catalogue().items()
        if not key.startswith("reason.")
        and not (
            len(entry) == 2
            and all(isinstance(text, str) and text for text in entry)
            and placeholders(entry[0]) == placeholders(entry[1])
        )
    ]
    assert not wrong, " ".join(wrong)


def test_no_key_is_given_twice():
    def repeated(node):
        if isinstance(node, yaml.MappingNode):
            counts = Counter(key.value for key, _ in node.value)
            yield from (key for key, count in counts.items() if count > 1)
            for _, value in node.value:
                yield from repeated(value)

    for topic in TOPICS:
        counts = Counter(name for file in files_of(topic) for name, _ in entries_in(file))
        assert [name for name, count in counts.items() if count > 1] == [], topic
        for file in files_of(topic):
            assert list(repeated(yaml.compose(file.read_bytes(), yaml.CBaseLoader))) == [], file


def test_every_reason_has_its_spanish():
    reasons = reason_classes()
    defined = [
        node.name
        for _, node in nodes()
        if isinstance(node, ast.ClassDef) and "Reason" in map(ast.unparse, node.bases)
    ]
    general = {"verbatim", "told", "losses"}
    assert len(defined) == len(set(defined)), "a code must name one reason"
    assert set(defined) - {each.__name__ for each in reasons.values()} <= {
        *("Verbatim", "Told", "Recorded", "Losses")
    }, "a reason belongs in a module or package named `reasons`"
    assert entries("reason").keys() - general == reasons.keys() - general
    for code in reasons.keys() - general:
        (spanish,) = entries("reason")[code]
        assert placeholders(spanish) == placeholders(reasons[code].english), code


def test_every_phrase_that_the_code_names_exists_and_gets_its_values():
    known, wrong, count = catalogue(), [], 0
    for path, call in calls("Phrase", "say", "label"):
        if call.func.id == "say" and path.parts[1] == "sandbox":
            continue  # That one prints.
        given = {keyword.arg for keyword in call.keywords}
        for node in alternatives(call.args[0]):
            if isinstance(node, ast.Constant):
                key, count = "label." * (call.func.id == "label") + node.value, count + 1
                if key not in known or not (None in given or placeholders(known[key][0]) <= given):
                    wrong.append(f"{path}:{call.lineno}: {key}")
    assert count > 1000
    assert not wrong, " ".join(wrong)


def test_every_phrase_is_used():
    """By its key; or by a key that the code builds, from a word that the code has."""
    code = "\n".join(source(".py", ".js", ".html").values())
    quoted = set(re.findall(r"""(?<=["'`])[\w.]+(?=["'`])""", code))
    words = set(re.findall(r"[a-z0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", code).lower()))
    starts = set(re.findall(r'(?:f"|`)([a-z][\w.]*[._])\$?\{', code))
    ends = set(re.findall(r'\{\w+\}(_\w+)["`]', code))
    specs = re.findall(r":@([\w.]+)", "".join(text for e in catalogue().values() for text in e))
    starts |= {f"{topic}." for topic in specs}
    words |= {word for topic in specs for word in topic.split(".")}

    def is_used(key):
        names = {key, key.removeprefix("console.")}
        is_built = any(
            name.startswith(tuple(starts)) or name.endswith(tuple(ends)) for name in names
        )
        known_words = all(w in words or w.isdigit() for w in re.findall("[a-z0-9]+", key.lower()))
        return bool(names & quoted) or (is_built and known_words)

    exempt = tuple(f"{topic}." for topic in (*FOUND_BY_THEIR_TEXT, *TESTED_ELSEWHERE))
    unused = [key for key in catalogue() if not key.startswith(exempt) and not is_used(key)]
    assert not unused, " ".join(unused)


def test_english_that_is_recognised_as_ours_is_still_in_the_code():
    code = "\n".join(source(".py").values())
    pieces = {
        piece.strip(" :;")
        for _, (english, _) in entries_in(CATALOGUE / "foreign" / "own.yaml")
        for literal in literals_of(english)
        for piece in re.split("[:;]", literal)
    }
    built = {"command address", "monitored address"}
    assert [piece for piece in pieces - built if piece not in code] == []


def test_no_error_for_users_is_a_bare_string():
    classes = [node for _, node in nodes() if isinstance(node, ast.ClassDef)]
    errors = ERRORS | {node.name for node in classes if ERRORS & set(map(ast.unparse, node.bases))}
    bare = [
        f"{path}:{call.lineno}"
        for path, call in calls(*errors)
        for node in alternatives(call.args[0])
        if isinstance(node, ast.Constant | ast.JoinedStr | ast.BinOp)
        or re.match(r"""str\(|["']""", ast.unparse(node))
    ]
    assert not bare, " ".join(bare)
