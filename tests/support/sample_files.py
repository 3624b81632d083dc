"""A small clean file for every reader, and what is read from it."""

from pathlib import Path
from typing import NamedTuple

import abstractgrammar as ag


class Sample(NamedTuple):
    """A file's suffix and text, and the text of the file beside it, if it needs one."""

    suffix: str
    text: str
    lexicon: str = ""


_LEXICON = "café\tN 3\nfine\tA 1\n"

# Each accepts "fine café".
GRAMMARS = {
    "nltk": Sample(".pcfg", "S -> A N [0.5] | ε [0.5]\nA -> 'fine' [1]\nN -> \"café\" [1]\n"),
    "ccpc": Sample(
        ".pcfg", '0.5 S --> A N\n0.5 S --> ε\n1 A --> "fine" (* a note *)\n1 N --> "café"\n'
    ),
    "johnson": Sample(".lt", "0.5 S --> A N\n0.5 1 S --> ε\n1 A --> fine\n1 N --> café\n"),
    "eisner": Sample(".gr", "# odds\n0.5 ROOT fine N\n3 ROOT ε\n1 N café\n"),
    "weight-last": Sample(".rules", "S -> A N 0.5\nS -> N 0.5\n", "N café 1\nA fine 1\n"),
    "disco-dop": Sample(".rules", "S\tA\tN\t01\t0.5\nS\tN\t0\t0.5\n", _LEXICON),
    "bitpar": Sample(".rules", "0.5 S A N\n0.5 S N\n", _LEXICON),
    "plcfrs": Sample(".rules", "S\tP\t00\t0.5\nP\tA\tN\t0,1\t0.5\n", _LEXICON),
    "conj": Sample(
        ".conj", "S -> A N & 'fine' N [0.5] | ε [0.5]\nA -> 'fine' [1]\nN -> 'café' [1]\n"
    ),
    "scfg": Sample(
        ".scfg", "[S] ||| fine [N,1] ||| [N,1] bon ||| 0.5\n[N] ||| café ||| café ||| 1\n"
    ),
    "albro": Sample(
        ".mcfg",
        "0.5 S --> P [0,0;0,1]\n1 / 2 P --> A N [0,0][1,0]\n"
        '1 A --> "fine"\n1 N --> "café"\n1 N --> ε\n',
    ),
    "stabler": Sample(
        ".mcfg",
        'S --> P(0,0)(0,1), 0.5\nP --> A(0,0) N(1,0), 1\nA --> "fine", 1\nN --> "café", 1\n',
    ),
    "clauses": Sample(
        ".mcfg", 'S(x y) :- P(x, y) [0.5].\nP("fine", y) :- N(y) [1].\nN("café" ε) [1].\n'
    ),
    "textbook": Sample(
        ".mcfg", "S(XY) -> P(X, Y) [0.5]\nP(fine, Y) -> N(Y) [1]\nN(café) -> ε [1]\n"
    ),
    "mg": Sample(
        ".mg", "ε :: =>a +f c [0.5]\n'fine' :: =n a -g [1]\ncafé :: n -f [1]\n"
        "ε :: =a c [1]\nfine :: =n a [1]\ncafé :: n [1]\nd >> n\n",
    ),
    "prolog": Sample(
        ".pl",
        ":- op(500, xfy, ::).\n[]::[=>a,+f,c].\n[]::[=a,c].\n[fine]::[=n,a].\n"
        "['café']::[n].\n['café']::[n,-f].\n[d]>>[n].\n",
    ),
    "tag": Sample(".tag", "n: (S (N 'café') ε) [1]\na: (N (A fine) N*) [0.5]\n"),
    "ccg": Sample(".ccg", ":- S, N\nA :: S/N\nfine => A [0.5]\ncafé => N [1]\n"),
    "fcfg": Sample(
        ".fcfg", "% start S\nS[SEM=<?a(?n)>] -> A[AGR=?g, SEM=?a] N[AGR=?g, SEM=?n] [0.5]\n"
        "A[AGR=(1)[+f], OF->(1), SEM=<\\P x.(P(x) & -dull(x))>] -> 'fine' [1]\n"
        "N[AGR=[n=3, s={a, (b + 'c')}], SEM=<café>] -> \"café\" [1]\nN/N -> ε [1]\n",
    ),
    "dependency": Sample(
        ".dep", "root = N [1]\nN left = 'fine' as amod then full [0.5] | stop [0.5]\n"
        'N = "café" [1]\n',
    ),
    "pcw": Sample(".pcw", "S -s-> A 'café' [0.5]\nA -m-> 'fine' [0.5] | ε [0.5]\n"),
    "yacc": Sample(
        ".y", '%token X\n%%\ns : a { f("}"); } "café" | %empty ;\na : "fine" | X \'+\' ;\n'
    ),
    "bnf": Sample(".bnf", '<s> ::= <a><n> | ε\n<a> ::= fine\n<n> ::= "café"\n'),
    "ebnf": Sample(".ebnf", "s = {a}, ['café'] ;\na = 'fine' | (s, 'x') ;\n"),
    "abnf": Sample(".abnf", 's = 2a / %x41 ; a note\na = "fine" / ("café" [s])\n'),
    "dcg": Sample(".pl", "s --> a(G), n(G) ; [].\na(_) --> [fine].\nn(m) --> ['café']. % a note\n"),
}  # fmt: skip

OTHERS = {
    "plain": Sample(".txt", "fine café\ncafé\n"),
    "frequencies": Sample(".train", "0.5 fine café\n3 café\n"),
    "judgements": Sample(".txt", "fine café\n*café fine\n"),
    "treebank": Sample(".mrg", "(S (A fine)\n  (N café))\n(S (N 0=café))\n"),
    "export": Sample(
        ".export", "#BOS 1\nfine\tA\t-\t-\t500\ncafé\tN\t-\t-\t0\n#500\tP\t-\t-\t0\n#EOS 1\n"
    ),
    "lattice": Sample(".att", "0 1 fine -0.5\n1 2 café 0.5\n0 1 ε 1\n2\n"),
    "symbols": Sample(".syms", "<eps> 0\nfine 1\ncafé 2\n"),
    "dictionary": Sample(".dict", "S : (: c)\nN : (:: café;: -f)\n"),
    "weights": Sample(".weights", ""),  # its text is what training writes
}

SAMPLES = GRAMMARS | OTHERS
_TRAINED = "S -> 'fine' S | 'café'"


def text_of(reader: str, folder: Path) -> str:
    if reader != "weights":
        return SAMPLES[reader].text
    ag.train(ag.loads(_TRAINED), ["fine café"], rounds=1).save(folder / "trained.weights")
    return (folder / "trained.weights").read_text(encoding="utf-8")


def save(reader: str, folder: Path, data: bytes, lexicon: bytes | None = None) -> Path:
    sample = SAMPLES[reader]
    if sample.lexicon:
        (folder / "sample.lex").write_bytes(sample.lexicon.encode() if lexicon is None else lexicon)
    path = folder / f"sample{sample.suffix}"
    path.write_bytes(data)
    return path


def read(reader: str, path: Path) -> object:
    """All that the file says, in a form that can be compared. A notation is left to be detected."""
    from abstractgrammar.corpus.frequencies import open_corpus
    from abstractgrammar.corpus.judgements import read_judgement
    from abstractgrammar.files.lines import read_lines
    from abstractgrammar.files.treebanks import read_trees

    if reader in GRAMMARS:
        return summary(ag.load(path))
    if reader in ("plain", "frequencies"):
        with open_corpus(path) as corpus:
            return [(entry.sentence, entry.frequency) for entry in corpus]
    if reader == "judgements":
        return [read_judgement(line) for _, line in read_lines(path)]
    if reader in ("treebank", "export"):
        return [str(tree) for _, tree in read_trees(read_lines(path), str(path))]
    if reader == "dictionary":
        from formalisms.mcfg.dictionary import Dictionary

        entries = Dictionary(ag.Source.from_file(path)).entries
        return {name: text.split() for name, (_, text) in entries.items()}
    if reader == "weights":
        return summary(ag.load_weights(ag.loads(_TRAINED), path))
    if reader == "symbols":
        path.with_suffix(".att").write_text("0 1 1\n1 2 2\n0 1 0\n2\n")
        lattice = ag.load_lattice(path.with_suffix(".att"), symbols=path)
    else:
        lattice = ag.load_lattice(path)
    return lattice.arcs, lattice.finals


def summary(grammar: ag.AbstractGrammar) -> object:
    forest = ag.parse(grammar, ["fine", "café"])
    words = sorted(grammar.terminals())
    return repr(grammar), words, forest.count(), forest.log_inside(), str(forest.best())
