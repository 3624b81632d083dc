import gzip

import pytest
from damage import EDITS, edited, seeded
from hypothesis import given

import abstractgrammar as ag
from abstractgrammar.cli.main import run

TEXT = """\
# newdoc id = one
# text = Il va au café
1|Il|il|PRON|_|Case=Nom|2|nsubj|2:nsubj|_
2|va|aller|VERB|_|_|0|root|0:root|_
3-4|au|_|_|_|_|_|_|_|_
3|à|à|ADP|_|_|5|case|5:case|_
4|le|le|DET|_|_|5|det|5:det|_
5|café|café|NOUN|_|_|2|obl|2:obl|SpaceAfter=No

0.1|_|_|PRON|_|_|_|_|1.1:nsubj|_
1|#|#|SYM|_|_|0|root|0:root|_
1.1|is|be|AUX|_|_|_|_|1:cop|_
1.2|_|_|_|_|_|_|_|1:dep|_
2|10 000|10 000|NUM|_|_|1|nummod|_|_
3|_|_|_|_|_|_|_|_|_

""".replace("|", "\t")


def load(folder, data, name="a.conllu"):
    (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return ag.load_conllu(folder / name)


def test_words_are_told_from_tokens_and_empty_nodes(tmp_path):
    first, second = load(tmp_path, TEXT)
    assert first.comments == ("# newdoc id = one", "# text = Il va au café")
    assert (first.words, first.heads) == (("Il", "va", "à", "le", "café"), (2, 0, 5, 5, 2))
    assert first.tree().labels == ("nsubj", "root", "case", "det", "obl")
    assert (first.rows[2].form, first.rows[-1].misc) == ("au", "SpaceAfter=No")
    assert (second.words, second.heads, second.tree()) == (("#", "10 000", "_"), (0, 1, None), None)
    assert (second.tags, second.labels) == (("SYM", "NUM", ""), ("root", "nummod", ""))


@pytest.mark.parametrize("word", ["café", "cafe\u0301", "ﬁ\xadn\u200e", "\xa0", "a\u2028b\x85"])
def test_a_round_trip_changes_no_byte(word, tmp_path):
    text = TEXT.replace("café", word)
    ag.save_conllu(load(tmp_path, text), tmp_path / "b.conllu")
    assert (tmp_path / "b.conllu").read_bytes() == text.encode()


def test_a_new_tree_changes_two_columns(tmp_path):
    first = load(tmp_path, TEXT)[0]
    changed = first.with_tree(ag.DependencyTree(first.words, [0, 1, 2, 3, 4]))
    assert (changed.heads, changed.labels) == ((0, 1, 2, 3, 4), ("root", *["dep"] * 4))
    assert changed.with_tree(first.tree()) == first
    with pytest.raises(ag.Error, match="tree must be a DependencyTree of 5 words"):
        first.with_tree(ag.DependencyTree("a", [0]))


def test_however_it_was_saved(tmp_path):
    clean = load(tmp_path, TEXT)
    for data in [
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.replace("\n", "\r\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("\n", "\t\t\n"),
        TEXT.replace("\n\n", "\n \n\n\ufeff").encode("utf-8-sig"),
        TEXT.replace("one\n", "one\n\n").rstrip(),
        TEXT.replace("\t", "   ", 54),
    ]:
        assert load(tmp_path, data) == clean
    assert load(tmp_path, gzip.compress(TEXT.encode()), "a.conllu.gz") == clean


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\til\t", "\t", "3:.*expected 10 columns.*got 9"),
        ("\til\t", "\t\t", "3:.*LEMMA is empty"),
        ("\t2\tnsubj", "\t6\tnsubj", "3:25: expected a head from 0 to 5"),
        ("\t2\tnsubj", "\t²\tnsubj", "expected a head"),
        ("_\t0\troot", "_\t5\troot", "4:.*cycle"),
        ("4\tle", "5\tle", "7:1: expected word 4; got 5"),
        ("3-4", "3-6", "5:1: the multiword token 3-6 must end"),
        ("3-4", "4-Mar", "5:1: expected an id"),
        ("4\tle", "4-5" + "\t_" * 9 + "\n4\tle", "overlaps"),
        ("1.2", "1.3", "expected the empty node 1.2"),
        ("No\n\n0.1", "No\n1", "a blank line must end each sentence"),
        ("No\n\n", "No\n# next\n", "9:1: expected a blank line"),
        ("_\n\n", "_\n\n# next\n", "cut short"),
        ("# newdoc", "# global.columns = ID FORM\n#", "CoNLL-U Plus"),
        ("va", "v\0", "binary"),
    ],
)
def test_mistakes_have_a_place(old, new, message, tmp_path):
    with pytest.raises(ag.ReadError, match=message):
        load(tmp_path, TEXT.replace(old, new, 1))


@pytest.mark.parametrize("word", ["a\tb", "a\nb", "", "\0", "\ud800"], ids=ascii)
def test_what_could_not_be_read_back_is_not_written(word, tmp_path):
    with pytest.raises(ag.Error):
        ag.save_conllu([ag.DependencyTree([word], [0])], tmp_path / "b.conllu")
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")
def test_a_damaged_file_is_refused_or_read_and_written_whole(tmp_path):
    @seeded
    @given(EDITS)
    def check(edits):
        try:
            sentences = load(tmp_path, edited(TEXT, edits))
        except ag.ReadError:
            return
        for tree in filter(None, (sentence.tree() for sentence in sentences)):
            assert ag.draw(tree)
        ag.save_conllu(sentences, tmp_path / "b.conllu")
        assert ag.load_conllu(tmp_path / "b.conllu") == sentences

    check()


def test_a_tree_is_written_by_the_rules_of_ud(tmp_path):
    tree = ag.DependencyTree("owls hoot", [2, 0], tags=["N pl", "VERB"])
    (named,) = load(tmp_path, "# sent_id = 2\n1\ta\t_\tX\t_\t_\t0\troot\t_\t_\n")
    ag.save_conllu([tree, tree, named], tmp_path / "b.conllu")
    read = ag.load_conllu(tmp_path / "b.conllu")
    assert [each.comments[0] for each in read] == [f"# sent_id = {n}" for n in (1, "2-2", 2)]
    columns = [(row.upos, row.xpos, row.deprel) for row in read[0].rows]
    assert columns == [("X", "N_pl", "dep"), ("VERB", "_", "root")]


def test_a_rejected_sentence_has_a_tree_for_scorers_but_no_parse(tmp_path, capsys):
    given = ["saw/VERB the/DET", "she/PRON saw/VERB", "she/NO saw/VERB"]
    run(["parse", "example:relations", *given, "--tagged", "--format", "conllu"])
    rejected, parsed, failed = read = load(tmp_path, capsys.readouterr().out)
    assert [each.comments[0] for each in read] == [f"# sent_id = {n}" for n in (1, 2, 3)]
    assert (rejected.words, rejected.heads, rejected.tree()) == (("saw", "the"), (0, 1), None)
    assert failed.with_tree(parsed.tree()).tree().heads == (2, 0)
