"""Words that mean something in one output format or another."""

import abstractgrammar as ag

AWKWARD = [
    *["<b>", "&amp;", "$x$", "a_b", "\\N", "\\", "[red]", "]", '"', "it's", "{", "}", "%", "#"],
    *["~^", "a,b=c", "--", "|", "`", ":smile:", "é", "ε", "λx"],
]


def awkward_grammar():
    """Each word is also the name of its category. The sentence is `AWKWARD`."""
    groups = {f"G{i}": AWKWARD[i : i + 5] for i in range(0, len(AWKWARD), 5)}
    rules = [ag.Rule("S", groups), *(ag.Rule(name, words) for name, words in groups.items())]
    return ag.RuleGrammar(rules + [ag.Rule(word, [ag.Terminal(word)]) for word in AWKWARD], ["S"])


def awkward_forest():
    return ag.parse(awkward_grammar(), AWKWARD)
