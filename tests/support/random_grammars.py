"""Small seeded grammars over the words a and b, full of empty rules, cycles and ties."""

import random

import abstractgrammar as ag

WORDS = ("a", "b")
WEIGHTS = (0.05, 0.1, 0.125, 0.25, 0.25, 0.3)


def cfg_rules(seed):
    rng = random.Random(seed)
    categories = "SABC"[: rng.randint(1, 4)]
    symbols = [*categories, *categories, *map(ag.Terminal, WORDS)]
    lengths = rng.choice([(0, 1, 1, 2, 2, 3, 4), (1, 2, 2, 3), (2, 2, 3)])
    rules = [ag.Rule(each, [ag.Terminal(rng.choice(WORDS))], 0.25) for each in categories]
    for _ in range(rng.randint(2, 7)):
        children = rng.choices(symbols, k=rng.choice(lengths))
        rules.append(ag.Rule(rng.choice(categories), children, rng.choice(WEIGHTS)))
    return rules


def mcfg_rules(seed, copy=False, erase=False):
    rng = random.Random(seed)
    sizes = {"S": 1, "A": 2, "B": rng.randint(1, 2 if erase else 3)}

    def rule(category, children):
        pieces = [(i, j) for i, child in enumerate(children) for j in range(sizes.get(child, 1))]
        if copy and pieces and rng.random() < 0.4:
            pieces += rng.choices(pieces, k=rng.randint(1, 2))
        rng.shuffle(pieces)
        if erase and rng.random() < 0.4:
            pieces = pieces[1:]
        components = [[] for _ in range(sizes[category])]
        for piece in pieces:
            rng.choice(components).append(piece)
        return ag.Rule(category, children, rng.choice(WEIGHTS), ag.TupleOperation(components))

    words = list(map(ag.Terminal, WORDS))
    rules = [rule("S", rng.choice([["A"], ["A", "B"], ["B", "A"]]))]
    rules += [rule(each, rng.choices(words, k=rng.randint(0, 2))) for each in "AB"]
    for _ in range(rng.randint(2, 4)):
        children = rng.choices([*sizes, *words], k=rng.randint(1, 2 if erase else 3))
        rules.append(rule(rng.choice(list(sizes)), children))
    return rules


def minimalist_lexicon(seed):
    """A lexicon of (words, features, weight) with start category c, and its adjunctions."""
    rng = random.Random(seed)
    plain = ["={}", "={}", "R={}", "L={}"]
    first = plain + rng.choice([[], ["=>{}", "{}<=", "<=={}", "{}==>"]])

    def item(*features):
        words = rng.choice(["a", "b", "a", "b", "", "a b"])
        return words, " ".join(filter(None, features)), rng.choice(WEIGHTS)

    def select(forms, names="cde"):
        return rng.choice(forms).format(rng.choice(names))

    lexicon = [item("d"), item("d -f"), item("e", rng.choice(["", "-g", "-f -g"]))]
    lexicon += [item(select(first, "de"), "c"), item(select(first, "cd"), "+f", rng.choice("ce"))]
    for _ in range(rng.randint(1, 4)):
        middle = rng.choices(["", "", "+f", "+g", select(plain), select(first)], k=2)
        lexicon.append(item(select(first), *middle, rng.choice("ccde"), rng.choice(["", "", "-g"])))
    adjunctions = {
        (rng.choice("de"), rng.choice("cd"), rng.random() < 0.5) for _ in range(seed % 3)
    }
    return lexicon, sorted(adjunctions)


class FiveMethods:
    """A grammar with the five methods alone, as a user's plugin would be."""

    def __init__(self, grammar):
        self.startstates, self.startcategories = grammar.startstates, grammar.startcategories
        self.tran_possible, self.tran, self.comp = grammar.tran_possible, grammar.tran, grammar.comp


class WithVocabulary(FiveMethods):
    def __init__(self, grammar):
        super().__init__(grammar)
        self.terminals = grammar.terminals
