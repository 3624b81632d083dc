"""Writing a CCG in NLTK's lexicon notation, with our lines for what that cannot say."""

import re
from typing import Any

import attrs

import abstractgrammar as ag
from formalisms.ccg.combinators import Combinators, Sign
from formalisms.ccg.grammar import CCG
from formalisms.ccg.meanings import Sense
from formalisms.ccg.raising import usual_raisings
from formalisms.ccg.steps import START, VERSION, Step, spell
from formalisms.common.pasted import ARROW, DASH
from formalisms.common.sources import innermost, written_label
from formalisms.common.spelling import decimal, spell_words, weighted
from formalisms.common.versions import VERSION_LINE

_WORD = rf"(?!%|:{DASH})(?!.+(?:::|∷|[-=]>|{ARROW}))[^\s#]*[^\s#=-]"


def write(grammar: ag.AbstractGrammar) -> str:
    """One entry to a line. A lexicon that needs none of our lines is one that NLTK reads."""
    if isinstance(grammar, CCG):
        return _text(grammar, [])
    if not isinstance(source := innermost(grammar), CCG):
        raise ag.GrammarError("it is not a lexicon of CCG categories")
    lexicon, steps = _lexicon_and_steps(ag.list_rules(grammar))
    raisings = list(source.raisings)
    if "raising" in source.combinators.rules:  # its default follows the lexicon, which has changed
        raisings = raisings or usual_raisings(entry.category for entry in source.lexicon)
    listed = CCG(lexicon, source.starts, raisings=raisings, **attrs.asdict(source.combinators))
    return _text(listed, [f"%step {_spelled(step)} [{decimal(w)}]" for step, w in steps.items()])


def _lexicon_and_steps(listing: ag.Listing) -> tuple[list[Any], dict[Step, float]]:
    """The entries among rules that were made from a CCG, and the weight of each other rule."""
    lexicon, steps = [], dict[Step, float]()
    for rule in listing.rules:
        label, children = written_label(rule), rule.children
        signs = [spell(each) for each in (rule.category, *children) if isinstance(each, Sign)]
        match rule.category, children:
            case Sign(category), [ag.Terminal(word)]:
                lexicon.append(
                    (word, category, rule.weight, label if type(label) is Sense else None)
                )
                continue
            case Sign(), _ if isinstance(label, str) and len(signs) == len(children) + 1:
                step = (label, *signs)
            case _, [Sign()] if rule.category in listing.starts:
                step = (START, *signs)
            case _:
                raise ag.GrammarError("it has rules that are no entries or steps of a CCG")
        if steps.setdefault(step, rule.weight) != rule.weight:
            raise ag.GrammarError(f"two of its steps would be written {_spelled(step)}")
    return lexicon, steps


def _spelled(step: Step) -> str:
    name, result, *children = step
    return f"{name} {result}" + (f" = {' + '.join(children)}" if children else "")


def _text(grammar: CCG, steps: list[str]) -> str:
    for word in spell_words(entry.word for entry in grammar.lexicon).values():
        if not re.fullmatch(_WORD, word):
            raise ag.GrammarError(f"the word {word!r} would not be read back as it is")
    entries = [
        f"{word} => {category}" + (f" {{{sense}}}" if sense else "")
        for (word, category, _), sense in zip(grammar.lexicon, grammar.senses, strict=True)
    ]
    entries = weighted(entries, [entry.weight for entry in grammar.lexicon])
    used = [*grammar.starts, *(entry.category for entry in grammar.lexicon), *grammar.raisings]
    targets = (part.target for category in used for part in category.walk())
    primitives = list(dict.fromkeys(target for target in targets if isinstance(target, str)))
    directives = _rules(grammar.combinators) + [f"%raise {each}" for each in grammar.raisings]
    if list(map(str, grammar.starts)) != primitives[:1]:
        directives += [f"%start {start}" for start in grammar.starts]
    version = [f"%version {VERSION}"] if steps else [VERSION_LINE] if directives else []
    lines = [*version, *directives, f":- {', '.join(primitives)}", *entries, *steps]
    return "".join(f"{line}\n" for line in lines)


def _rules(chosen: Combinators) -> list[str]:
    usual = Combinators()
    lines = {
        "rules": f"%rules {', '.join(chosen.rules)}",
        "degree": f"%degree {chosen.degree}",
        "normal_form": "%normal-form",
        "max_slashes": f"%max-slashes {chosen.max_slashes}",
    }
    return [line for name, line in lines.items() if getattr(chosen, name) != getattr(usual, name)]
