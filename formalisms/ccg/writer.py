"""Writing a CCG in NLTK's lexicon notation, with our lines for what that cannot say."""

import re

import abstractgrammar as ag
from formalisms.ccg.combinators import Combinators
from formalisms.ccg.grammar import CCG
from formalisms.common.pasted import ARROW
from formalisms.common.spelling import spell_words, weighted
from formalisms.common.versions import VERSION_LINE

_WORD = rf"(?![%:])(?!.+(?:::|∷|[-=]>|{ARROW}))[^\s#]*[^\s#=-]"


def write(grammar: ag.AbstractGrammar) -> str:
    """One entry to a line. A lexicon that needs none of our lines is one that NLTK reads."""
    if not isinstance(grammar, CCG):
        raise ag.GrammarError("it is not a lexicon of CCG categories")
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
    version = [VERSION_LINE] if directives else []
    return "".join(
        f"{line}\n" for line in [*version, *directives, f":- {', '.join(primitives)}", *entries]
    )


def _rules(chosen: Combinators) -> list[str]:
    usual = Combinators()
    lines = {
        "rules": f"%rules {', '.join(chosen.rules)}",
        "degree": f"%degree {chosen.degree}",
        "normal_form": "%normal-form",
        "max_slashes": f"%max-slashes {chosen.max_slashes}",
    }
    return [line for name, line in lines.items() if getattr(chosen, name) != getattr(usual, name)]
