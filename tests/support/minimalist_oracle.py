"""Minimalist derivations by brute force on strings, with features as plain text."""

from collections import defaultdict

from brute_force import Derivations


def of_lexicon(lexicon, adjunctions, start, bound):
    """`lexicon` holds (words, features, weight), and `adjunctions` (adjunct, host, on_left)."""
    ways, seen = defaultdict(list), []
    for words, features, weight in lexicon:
        ways[(), tuple(words.split()), (), True, tuple(features.split()), ()].append((weight, []))
    agenda = list(ways)
    while agenda:
        item = agenda.pop()
        seen.append(item)
        results = [(made, [item]) for made in _move(item)]
        for pair in dict.fromkeys(p for other in seen for p in [(item, other), (other, item)]):
            made = [*_select(*pair), *_adjoin(*pair, adjunctions)]
            results += [(each, list(pair)) for each in made]
        for (s, h, c, features, movers), premises in results:
            made = (s, h, c, False, features, tuple(sorted(movers)))
            length = len(s + h + c) + sum(len(string) for _, string in movers)
            if features and length <= bound and len({m[0][0] for m in movers}) == len(movers):
                agenda += [] if made in ways else [made]
                ways[made].append((1.0, premises))
    goals = defaultdict(list)
    for item in ways:
        if item[4:] == ((start,), ()):
            goals[item[0] + item[1] + item[2]].append(item)
    return Derivations(dict(ways), lambda sentence: goals[sentence])


def _select(selector, selected):
    s, h, c, lexical, (sigma, *gamma), movers = selector
    s2, h2, c2, _, (x, *delta), movers2 = selected
    cases = {
        f"={x}": (h, s2 + h2 + c2),
        f"R={x}": (h, s2 + h2 + c2),
        f"L={x}": (h, s2 + h2 + c2),
        f"=>{x}": (h2 + h, s2 + c2),
        f"{x}<=": (h + h2, s2 + c2),
        f"<=={x}": ((), s2 + h + h2 + c2),
        f"{x}==>": ((), s2 + h2 + h + c2),
    }
    if sigma not in cases:
        return
    (head, rest), gamma, pooled = cases[sigma], tuple(gamma), movers + movers2
    if delta:
        yield s, head, c, gamma, (*pooled, (tuple(delta), rest))
    elif sigma == f"L={x}" or (sigma == f"={x}" and not lexical):
        yield rest + s, h, c, gamma, pooled
    elif sigma == f"R={x}" or lexical:
        yield s, head, c + rest, gamma, pooled


def _move(item):
    s, h, c, _, (licensor, *gamma), movers = item
    for mover in movers:
        (licensee, *delta), string = mover
        others = tuple(other for other in movers if other != mover)
        if licensor == "+" + licensee[1:] and delta:
            yield s, h, c, tuple(gamma), (*others, (tuple(delta), string))
        elif licensor == "+" + licensee[1:]:
            yield string + s, h, c, tuple(gamma), others


def _adjoin(adjunct, host, adjunctions):
    s, h, c, _, features, movers = host
    string, pooled = adjunct[0] + adjunct[1] + adjunct[2], movers + adjunct[5]
    for wanted, begins, on_left in adjunctions:
        if adjunct[4] == (wanted,) and features[0] == begins:
            yield (
                (string + s, h, c, features, pooled)
                if on_left
                else (s, h, c + string, features, pooled)
            )
