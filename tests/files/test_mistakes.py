"""A mistake gets its file, line and cause from every reader, and a likely one a warning."""

import gzip
import re

import pytest
from sample_files import GRAMMARS, SAMPLES, read, save, text_of

import abstractgrammar as ag
from abstractgrammar.cli.main import run

WEIGHTED = [name for name, sample in SAMPLES.items() if "0.5" in sample.text] + ["weights"]


@pytest.fixture
def refusal(capsys):
    def message(path, *options):
        assert run(["parse", str(path), "fine café", *options]) == 2
        printed = capsys.readouterr()
        assert not printed.out
        return printed.err

    return message


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


@pytest.mark.parametrize("reader", WEIGHTED)
@pytest.mark.parametrize(
    ("weight", "cause"), [("-0.5", "negative"), ("NaN", "finite"), ("0,5", "comma")]
)
def test_a_bad_weight(reader, weight, cause, tmp_path):
    text = text_of(reader, tmp_path)
    if reader == "lattice":  # a cost may be negative
        text, weight = text.replace("-0.5", "1"), weight.replace("-0.5", "-inf")
        cause = cause.replace("negative", "finite")
    path = save(reader, tmp_path, text.replace("0.5", weight, 1).encode())
    with pytest.raises(ag.ReadError, match=cause) as caught:
        read(reader, path)
    assert (caught.value.file, caught.value.line) == (str(path), line_of(text, "0.5"))


# Without its arrow, a line of BNF continues the rule above, and a DCG's is a clause of Prolog.
@pytest.mark.parametrize(
    "notation",
    [n for n in GRAMMARS if not GRAMMARS[n].lexicon and n not in ("eisner", "scfg", "bnf", "dcg")],
)
def test_a_missing_arrow(notation, tmp_path, refusal):
    text = GRAMMARS[notation].text
    own = {"dependency": "=", "ebnf": "=", "abnf": "=", "yacc": ":"}
    signs = own.get(notation, r"-[sm-]?->|->|(?<= )=>|(?<= ):-|::|(?<=a):")
    *_, arrow = re.finditer(signs, text)
    path = save(notation, tmp_path, (text[: arrow.start()] + text[arrow.end() :]).encode())
    line = text[: arrow.start()].count("\n") + 1
    assert re.match(rf"{re.escape(str(path))}:{line}:\d+: expected", refusal(path))


@pytest.mark.parametrize("notation", [n for n in GRAMMARS if re.search("é['\"]", GRAMMARS[n].text)])
def test_an_open_quote(notation, tmp_path, refusal):
    text = GRAMMARS[notation].text
    path = save(notation, tmp_path, re.sub("é['\"]", "é", text, count=1).encode())
    assert re.search(rf":{line_of(text, 'é')}:\d+: this quote is never closed", refusal(path))


def test_an_open_quote_before_another_word():
    with pytest.raises(ag.ReadError, match="1:6: this quote is never closed"):
        ag.loads("S -> 'a | 'b'")


@pytest.mark.parametrize("notation", GRAMMARS)
def test_an_undefined_start_category(notation, tmp_path, refusal):
    text = GRAMMARS[notation].text
    path = save(notation, tmp_path, text.encode())
    message = refusal(path, "--start", "Nonesuch")
    assert message.startswith(str(path))
    assert "Nonesuch" in message
    if not GRAMMARS[notation].lexicon and notation not in ("ebnf", "abnf", "dcg"):  # no %start
        named = "startCategory(nonesuch)." if notation == "prolog" else "%start nonesuch"
        path = save(notation, tmp_path, f"{text}{named}\n".encode())
        assert re.search(rf":{text.count(chr(10)) + 1}:\d+: .*nonesuch", refusal(path))


@pytest.mark.parametrize("reader", SAMPLES)
def test_files_that_hold_no_text(reader, tmp_path):
    data = text_of(reader, tmp_path).encode()
    causes = {
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff": r":\d: this is a binary file",
        gzip.compress(data): ":1: this is a binary file.*gunzip",
        b"{\\rtf1\\ansi " + data: ":1: this is rich text",
    }
    # To these, an empty file is a list of nothing.
    if reader not in ("judgements", "treebank", "export", "dictionary"):
        causes[b""] = causes[b"\xef\xbb\xbf \r\n"] = "empty|no sentence|not a weights file"
    for content, cause in causes.items():
        path = save(reader, tmp_path, content)
        with pytest.raises(ag.Error, match=cause) as caught:
            read(reader, path)
        assert str(caught.value).startswith(str(path))
    path.unlink()
    with pytest.raises(ag.ReadError, match="no such file"):
        read(reader, path)
    path.mkdir()
    with pytest.raises(ag.ReadError, match="a folder"):
        read(reader, path)


@pytest.mark.parametrize("notation", ["disco-dop", "bitpar", "plcfrs"])
def test_a_lexicon_that_is_missing_wrong_or_given_as_the_grammar(notation, tmp_path, refusal):
    path = save(notation, tmp_path, GRAMMARS[notation].text.encode(), b"a N 1\nb A 0,5\n")
    assert re.search(r"sample\.lex:2:5: .*comma", refusal(path))
    assert f"name {path} instead" in refusal(path.with_suffix(".lex"))
    path.with_suffix(".lex").unlink()
    assert "the lexicon is missing: expected the file sample.lex" in refusal(path)


@pytest.mark.parametrize(
    ("notation", "text", "doubt"),
    [
        ("nltk", "S -> 'a'\nS -> Np\nNP -> 'b'", "2: the category Np has no rule; did you mean NP"),
        ("nltk", "S -> N’\nN' -> 'b'", "1: the category N’ has no rule; did you mean N'"),
        ("nltk", "S -> NP–A\nNP-A -> 'b'", "did you mean NP-A"),
        ("nltk", "S -> the dog 'a'", r"the has no rule \(nor has dog\); if it is a word, put it"),
        ("nltk", "S -> 'a' | ∅", "the empty string is written ε"),
        ("nltk", "S -> 'a' ∣ 'b'", r"separated by \|"),
        ("nltk", "S -> (0.5) 'a'", "if it is a weight"),
        ("nltk", "S -> `a'", "straight double quotes"),
        ("nltk", "S -> '$'\n# -> '#'", "2: # begins a comment, so this line is not read"),
        ("nltk", "S -> 'a'\nS -> '$' # a price", None),
        ("nltk", "S -> # CD\nCD -> '1'", "1: # begins a comment, so the rest of this rule"),
        ("nltk", "S -> 'a'\nS -> 'b '", "2: the word 'b ' has a space inside its quotes"),
        ("mg", "a :: c\nb :: d wh", "2: this item has the category d, and then also wh"),
        ("mg", "%Start d\na :: c\nb :: d", "1: this line is a comment, and the start is c"),
        ("nltk", "# S -> A\n## -> and so on\nS -> '#' # a sign", None),
        ("ccpc", "1 S --> 'dog'", "straight double quotes"),
        ("albro", 'S --> a [0,0]\nA --> "a"', "did you mean A"),
        ("stabler", 'S --> a(0,0)\nA --> "a"', "did you mean A"),
        ("clauses", 'S(x) :- a(x).\nA("a").', "did you mean A"),
        ("clauses", 'S("a").\n#("#").', "2: # begins a comment"),
        ("pcw", "S -s-> a\nA -m-> 'a'", "did you mean A"),
        ("mg", "a :: =D c\nb :: d", "1: no item has the category D; did you mean d"),
        ("mg", "a :: =d +WH c\nb :: d -wh\ne :: =d +wh c", "no item has the licensee WH"),
        ("mg", "∅ :: c", "∅ is read as a word"),
        ("mg", "a :: c\n% :: c", "2: % begins a comment"),
        ("mg", "a :: =x c\n'∅' :: c\n'#' :: c", None),
        ("prolog", "[a]::[='D',c].\n[b]::[d].", "did you mean d"),
        ("tag", "a: (S ∅)", "∅ is read as a word"),
        ("ccg", ":- S\n'a' => S", "2: the quotes are read as part of the word"),
        ("ccg", ":- S\nε => S", "ε is read as a word"),
        ("ccg", ":- S\na => S\n# => S", "3: # begins a comment"),
    ],
)
def test_a_likely_mistake_is_warned_of(notation, text, doubt, recwarn):
    ag.loads(text, notation)
    assert [bool(re.search(doubt, str(each.message))) for each in recwarn] == [True] * bool(doubt)


def test_a_decimal_comma_is_not_taken_for_a_string_function(tmp_path, refusal):
    (tmp_path / "g.pcfg").write_text('S --> A A [1,0]\nA --> "a" [1,0]\n')
    assert "g.pcfg:1:12: the weight 1,0 has a comma" in refusal(tmp_path / "g.pcfg")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.mg", "a :: c 0.5", "1:8: a weight goes in square brackets"),
        ("g.cfg", "S -> 'a' [0, 5]", "1:12: this weight has a comma"),
        ("g.pcfg", '1.0 S "a"', "1:7: expected '-->' after S"),
        ("g.mcfg", "S(x) A(x).", "1:5: expected ':-' or a full stop"),
        ("g.mcfg", 'S --> "a"\n#S --> "b"', "2:1: in this notation a comment is written (*"),
        ("g.pl", ":- foo\n[b]::[c].\n[a]::[c].", "1:7: expected a full stop"),
        ("g.pl", "[a]::[c].\n/* and", "2:1: this comment is never closed"),
        ("g.tag", "a: (S (CD #)\n(N b)))", "1:11: # begins a comment"),
    ],
)
def test_one_thing_is_not_taken_for_another(name, text, message, tmp_path, refusal):
    (tmp_path / name).write_text(text)
    assert f"{name}:{message}" in refusal(tmp_path / name)


def test_a_message_stays_short():
    with pytest.raises(ag.ReadError) as caught:
        ag.loads("x" * 100_000, "nltk")
    assert len(str(caught.value)) < 500


@pytest.mark.parametrize(
    ("notation", "text"),
    [
        ("tag", "a: " + "(S " * 9 + "a" + ")" * 9),
        ("ccg", ":- S\na => " + "(" * 9 + "S" + ")" * 9),
        ("nltk", "S ->" + " 'a'" * 9),
        ("mg", "a " * 9 + ":: c"),
        ("tag", "a: (S" + " a" * 9 + ")"),
        ("clauses", "S(" + ' "a"' * 9 + ")."),
    ],
)
def test_the_limit_on_nesting(notation, text):
    ag.loads(text, notation, limits=ag.Limits(nesting=9))
    with pytest.raises(ag.LimitError, match="--max-nesting"):
        ag.loads(text, notation, limits=ag.Limits(nesting=8))


def test_the_limit_on_file_size_binds_the_lexicon_too(tmp_path, refusal):
    path = save("bitpar", tmp_path, b"1 S N\n", b"a N 1\n" * 9)
    assert re.search("sample.rules; .*--max-file-size", refusal(path, "--max-file-size", "5"))
    assert re.search("sample.lex; .*--max-file-size", refusal(path, "--max-file-size", "6"))
