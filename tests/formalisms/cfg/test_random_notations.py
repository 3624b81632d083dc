"""Random grammars, written in each notation and read with no option, against brute force and Bison.

For a longer search, set NOTATION_EXAMPLES to the number of grammars.
"""

import os
import random
import shutil
import subprocess
import warnings
from collections import Counter
from contextlib import suppress
from typing import NamedTuple
from xml.etree import ElementTree

import pytest

import abstractgrammar as ag

SEEDS = range(int(os.environ.get("NOTATION_EXAMPLES", 8)))
LENGTH = 3


class Group(NamedTuple):
    sign: str
    rows: tuple


def random_rules(rng, *, regular):
    """For each category its rows. An item is a symbol or a `Group`."""
    names = rng.choice([["S", "A", "B"], ["sum", "term", "atom"]])
    words = rng.choice(["ab", "01", "x+*", "a()", "a,;", "a[]", "a{}", ["if", "x", "."], "a?-"])

    def item(depth):
        if regular and depth < 2 and rng.random() < 0.3:
            return Group(rng.choice("(?*+"), rows(depth + 1))
        return rng.choice(names) if rng.random() < 0.3 else ag.Terminal(rng.choice(words))

    def rows(depth):
        lengths = [rng.randint(depth > 0, 3) for _ in range(rng.randint(1, 2))]
        return tuple(dict.fromkeys(tuple(item(depth) for _ in range(n)) for n in lengths))

    return {name: (*rows(0), (ag.Terminal(rng.choice(words)),)) for name in names}


def brute_force(rules):
    """The short sentences, as the least fixed point of the rules."""
    found = {name: set() for name in rules}

    def joined(lefts, rights):
        return {a + b for a in lefts for b in rights if len(a) + len(b) <= LENGTH}

    def of_item(item):
        if not isinstance(item, Group):
            return {(item.word,)} if isinstance(item, ag.Terminal) else found[item]
        strings = once = of_rows(item.rows)
        for _ in range(LENGTH * (item.sign in "*+")):
            strings = strings | joined(strings, once)
        return strings | {()} if item.sign in "?*" else strings

    def of_rows(rows):
        strings = set()
        for row in rows:
            prefixes = {()}
            for item in row:
                prefixes = joined(prefixes, of_item(item))
            strings |= prefixes
        return strings

    while (more := {name: of_rows(rows) for name, rows in rules.items()}) != found:
        found = more
    return found[next(iter(rules))]


POSTFIX = {"(": "({})", "?": "({})?", "*": "({})*", "+": "({})+"}
SPACED = {sign: form.replace("{}", " {} ") for sign, form in POSTFIX.items()}
BRACKETS = {"(": "( {} )", "?": "[ {} ]", "*": "{{ {} }}", "+": "{{ {} }}-"}
WIRTH = BRACKETS | {"+": "( {0} ) {{ {0} }}"}
PREFIX = {"(": "({})", "?": "[{}]", "*": "*({})", "+": "1*({})"}


class Style(NamedTuple):
    suffix: str
    rule: str
    word: str = '"{}"'
    category: str = "{}"
    gap: str = " "
    bar: str = " | "
    empty: str = '""'
    groups: dict | None = None
    opening: str = ""


# These follow a standard, so under their own extension they must be read rightly.
EXACT = {
    "yacc": Style(".y", "{} : {} ;", empty="%empty", opening="%%\n"),
    "bnf": Style(".bnf", "{} ::= {}", category="<{}>"),
    "w3c": Style(".ebnf", "{} ::= {}", "'{}'", groups=POSTFIX),
    "iso": Style(".ebnf", "{} = {} ;", gap=", ", empty="", groups=BRACKETS),
    "wirth": Style(".ebnf", "{} = {} .", groups=WIRTH),
    "textbook": Style(".ebnf", "{} ::= {}", category="<{}>", groups=WIRTH),
    "gram": Style(".gram", "{} -> {}", "'{}'", groups=SPACED),
    "abnf": Style(".abnf", "{} = {}", bar=" / ", groups=PREFIX),
    "dcg": Style(".pl", "{} --> {}.", "['{}']", "n{}", ", ", " ; ", "[]"),
}
# Words without quotes can be taken for signs, so these may also give a message.
BARE = {
    "bare bnf": Style(".bnf", "{} ::= {}", "{}", "<{}>", empty="ε"),
    "tight bnf": Style(".bnf", "{} ::= {}", "{} ", "<{}>", gap="", bar="|", empty="ε"),
    "bare nltk": Style(".cfg", "{} -> {}", "{}", empty="ε"),
    "ended": Style(".cfg", "{} -> {} ;", "{}", empty="ε"),
    "letters": Style(".cfg", "{} -> {}", "{}", gap="", empty="ε"),
    "quoted textbook": Style(".bnf", "{} ::= {}", category="<{}>", groups=WIRTH),
}


def text_of(rules, style):
    def of_item(item):
        if isinstance(item, Group):
            return style.groups[item.sign].format(of_rows(item.rows))
        is_word = isinstance(item, ag.Terminal)
        return style.word.format(item.word) if is_word else style.category.format(item)

    def of_rows(rows):
        return style.bar.join(style.gap.join(map(of_item, row)) or style.empty for row in rows)

    lines = (style.rule.format(of_item(name), of_rows(rows)) for name, rows in rules.items())
    return style.opening + "".join(f"{line}\n" for line in lines)


def read(path):
    """The short sentences, or None if the file is refused; and whether there is a message."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            grammar = ag.load(path)
        except ag.ReadError:
            return None, True
    has_message = any("twice" not in str(each.message) for each in caught)
    return set(ag.generate(grammar, max_length=LENGTH)), has_message


@pytest.mark.parametrize("name", EXACT | BARE)
def test_the_language_is_the_same_or_there_is_a_message(name, tmp_path):
    style = (EXACT | BARE)[name]
    for seed in SEEDS:
        rules = random_rules(random.Random(f"{name} {seed}"), regular=style.groups is not None)
        if name == "letters" and ("S" not in rules or "if" in repr(rules)):
            continue
        text, expected = text_of(rules, style), brute_force(rules)
        for suffix in style.suffix, ".cfg" if name != "gram" else ".gram":
            (path := tmp_path / f"g{suffix}").write_text(text, encoding="utf-8")
            found, has_message = read(path)
            must_be_right = name in EXACT and suffix == style.suffix
            assert found == expected or (has_message and not must_be_right), (suffix, text)


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
@pytest.mark.parametrize("notation", ["bnf", "ebnf", "iso-ebnf", "yacc", "nltk"])
def test_what_is_written_has_the_same_counts(notation):
    for seed in SEEDS[::2]:
        rules = random_rules(random.Random(seed), regular=True)
        grammar, sentences = ag.loads(text_of(rules, EXACT["w3c"]), "ebnf"), brute_force(rules)
        if not sentences:
            continue
        copy = ag.loads(ag.dumps(grammar, notation))
        assert set(ag.generate(copy, max_length=LENGTH)) == sentences
        for words in sorted(sentences)[:3]:
            assert ag.parse(copy, words).count() == ag.parse(grammar, words).count()


def rules_by_bison(path):
    """The rules in Bison's report, without those that it adds for the start and for actions."""
    command = ["bison", "-Wnone", "--xml=report.xml", "-o", "parser.c", path.name]
    subprocess.run(command, cwd=path.parent, check=True)
    rules = Counter()
    for rule in ElementTree.parse(path.parent / "report.xml").iterfind("grammar/rules/rule"):
        head, *body = [each.text for each in (rule.find("lhs"), *rule.iter("symbol"))]
        if head[0] not in "$@":
            rules[head, *(each.strip("'\"") for each in body if each[0] not in "$@")] += 1
    return rules


@pytest.mark.skipif(not shutil.which("bison"), reason="Bison is not installed")
@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
def test_bison_finds_the_same_rules(tmp_path):
    noise = [" ", " ", " /* | ; */ ", " // : '\n", " { f(\"}\", '{'); /* } */ { } } ", "\n"]
    for seed in SEEDS[::2]:
        rng = random.Random(seed)
        style = EXACT["yacc"]._replace(
            rule=rng.choice(["{} : {} ;", "{}: {}", "{}[it]\n: {} ;;"]),
            gap=rng.choice(noise),
            bar=f"{rng.choice(noise)}|",
            empty=rng.choice(["", "/* empty */"]),
        )
        (path := tmp_path / "g.y").write_text(text_of(random_rules(rng, regular=False), style))
        grammar = ag.load(path)
        ours = Counter(
            (rule.category, *(getattr(child, "word", child) for child in rule.children))
            for rule in grammar.written_rules()
        )
        assert ours == rules_by_bison(path)
        ag.save(grammar, path)
        assert ours == rules_by_bison(path)


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
@pytest.mark.parametrize("name", [*EXACT, "letters"])
def test_a_damaged_file_is_read_or_refused(name):
    style, signs = (EXACT | BARE)[name], [*"()[]{}<>|;.,'\"*+?%#\\=-/:!^1 \n", "", "#x", "%x", "(*"]
    notation = "ebnf" if style.suffix in (".ebnf", ".gram") else name
    for seed in range(4 * len(SEEDS)):
        rng = random.Random(seed)
        text = text_of(random_rules(rng, regular=style.groups is not None), style)
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(text))
            text = text[:place] + rng.choice(signs) + text[place + rng.randint(0, 2) :]
        with suppress(ag.Error):
            assert list(ag.loads(text, rng.choice([notation, None])).startcategories())
