import itertools

import brute_force
import pytest
from random_grammars import WORDS, FiveMethods, WithVocabulary, cfg_rules, mcfg_rules

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.inputs.words import split_words
from abstractgrammar.rejections.explaining import explain_rejected


def why(name, sentence, engine="auto"):
    return ag.explain(ag.Parser(ag.load(f"example:{name}"), engine), sentence)


def test_an_accepted_sentence_needs_no_reason():
    found = ag.explain(ag.load("example:cooks"), "what the cooks cooked")
    assert found.accepted and found.reason == ""


def test_unknown_words_have_positions_and_near_matches():
    found = why("telescope", "She saw teh xyzzy")
    assert found.unknown == ((0, "She", ("she", "the")), (2, "teh", ("the",)), (3, "xyzzy", ()))
    assert "unknown word 'teh' (word 3), perhaps 'the'" in found.reason
    assert found.stuck_at is None


def test_the_first_word_that_cannot_go_on_and_the_pieces(engine):
    found = why("telescope", "she saw the with a telescope", engine)
    assert (found.stuck_at, found.expected) == (3, ("hill", "star", "telescope"))
    assert found.pieces[-1] == (((3, 6),), ("PP",))
    assert [piece.categories for piece in found.pieces] == [("NP",), ("V",), ("Det",), ("PP",)]


def test_a_category_that_spans_the_input(engine):
    found = why("telescope", "the star", engine)
    assert found.spanning == ("NP",) and found.stuck_at == 2
    assert "ends too early" in found.reason and "NP, which is not a start" in found.reason


@pytest.mark.parametrize("make_rules", [cfg_rules, mcfg_rules])
def test_prefixes_against_a_finite_language_listed_by_brute_force(make_rules, engine):
    checked = 0
    for seed in range(60):
        # Leaving out recursion makes the language finite, so that all its prefixes are known.
        rank = {"S": 0, "A": 1, "B": 2, "C": 3}
        rules = [
            rule
            for rule in make_rules(seed)
            if all(rank.get(child, 9) > rank[rule.category] for child in rule.children)
        ]
        language = all_sentences(rules)
        prefixes = {each[:end] for each in language for end in range(len(each) + 1)}
        parser = ag.Parser(ag.RuleGrammar([*rules, *UNUSED], ["S"]), engine)
        for words in set(brute_force.sentences(WORDS, 3)) - language:
            found = ag.explain(parser, words)
            alive = max(end for end in range(len(words) + 1) if not end or words[:end] in prefixes)
            assert found.stuck_at == alive
            assert found.expected == tuple(w for w in WORDS if (*words[:alive], w) in prefixes)
            assert found.could_end == (words[:alive] in language)
            checked += bool(alive)
    assert checked > 100


UNUSED = [ag.Rule("U", [ag.Terminal(word)]) for word in WORDS]


def all_sentences(rules):
    def values(symbol):
        if isinstance(symbol, ag.Terminal):
            return {((symbol.word,),)}
        return {
            rule.operation.on_values(children)
            for rule in rules
            if rule.category == symbol
            for children in itertools.product(*map(values, rule.children))
        }

    return {string for (string,) in values("S")}


def explain_with(grammar, words, effort):
    parser = ag.Parser(grammar)
    if parser.parse(words):
        return ag.explain(parser, words)
    return explain_rejected(parser, split_words(words), effort)


def test_engines_efforts_and_earlier_sentences_make_no_difference(compiled):
    for seed in range(15):
        for rules in (cfg_rules(seed), mcfg_rules(seed, copy=seed % 2, erase=seed % 3)):
            grammar = ag.RuleGrammar([*rules, *UNUSED], ["S"])
            used, reference = ag.Parser(grammar, compiled), ag.Parser(grammar, "python")
            for words in ["b b a", "a b", "", "b"]:
                found = ag.explain(used, words)
                assert found == ag.explain(reference, words)
                for effort in ("quick", "ample"):
                    assert found == explain_with(grammar, words, effort)


def test_the_budget_leaves_out_what_is_costly_and_says_so():
    many = ag.RuleGrammar(
        [ag.Rule("S", [ag.Terminal(n), ag.Terminal(n)]) for n in range(600)], ["S"]
    )
    quick = explain_with(many, [1, 2], "quick")
    assert quick.stuck_at is None and "--explain" in str(quick)
    assert ag.explain(many, [1, 2]).expected == (1,)
    assert explain_with(many, [1, "2"], "words").unknown[0].position == 1


@pytest.mark.parametrize("in_file", [False, True])
@pytest.mark.parametrize(("number", "reason"), [(10, "expected 'w1'"), (11, "does not derive it")])
def test_a_few_sentences_get_a_larger_budget(tmp_path, capsys, in_file, number, reason):
    grammar, corpus, sentences = tmp_path / "g.cfg", tmp_path / "corpus", ["w1 w2"] * number
    grammar.write_text("".join(f"S -> 'w{n}' 'w{n}'\n" for n in range(1100)))
    corpus.write_text("\n".join(sentences))
    assert run(["parse", str(grammar), *(["--input", str(corpus)] if in_file else sentences)]) == 1
    assert capsys.readouterr().out.count(reason) == number


def test_the_empty_sentence_is_not_blamed_on_silent_items():
    assert why("cooks", "").reason == "the sentence is empty: expected 'what'"


def test_a_grammar_of_five_methods(engine):
    grammar = ag.load("example:telescope")
    found = ag.explain(ag.Parser(FiveMethods(grammar), engine), "she saw the xyzzy")
    assert found.reason == "no rule reads 'xyzzy' (word 4) here"
    assert "add the method terminals() to FiveMethods" in str(found)
    assert ag.explain(WithVocabulary(grammar), "she she").stuck_at == 1


def test_a_grammar_that_copies_gets_pieces_but_no_prefixes():
    found = why("doubling", "a a a")
    assert found.reason == "no rule joins the pieces 'a a' and 'a'; the start category is S"
    assert "copies" in found.omitted[0]


class Counting:
    """Has infinitely many categories: n stands for n words."""

    def startstates(self):
        return [()]

    def startcategories(self):
        return [3]

    def tran_possible(self, state, symbol):
        return len(state) < 2 and (symbol == ag.Terminal("a") or state == (ag.Terminal("a"),))

    def tran(self, state, symbol):
        return (*state, symbol)

    def comp(self, state):
        if len(state) == 2:
            return [ag.Completion(state[1] + 1)] if isinstance(state[1], int) else []
        return [ag.Completion(1)] * len(state)

    def terminals(self):
        return ["a"]

    def explain_rejection(self, words, constituents):
        return [f"{len(words)} is not 3; the largest is {constituents[0]}"]


def test_endless_categories_and_a_formalism_s_own_words():
    found = ag.explain(Counting(), "a a")
    assert found.spanning == ("2",)
    assert found.remarks == ("2 is not 3; the largest is (2, (('a', 'a'),))",)
    assert "too many categories" in found.omitted[0]


@pytest.mark.parametrize(
    ("name", "sentence", "remark"),
    [
        ("cooks", "what cooked what", "'what' and 'what' would both wait to check -wh"),
        ("questions", "which pie will which baker sell", "Shortest Move Constraint"),
        ("cooks", "the cooks cooked the cooks", "+wh of 'the cooks cooked the cooks' is unchecked"),
        ("cooks", "the cooks cooked what", "would give 'what the cooks cooked'"),
        ("cooks", "what cooked", "L=d of 'cooked' is unchecked"),
        ("cooks", "what", "-wh of 'what' is unchecked: no +wh"),
    ],
)
def test_minimalist_reasons(name, sentence, remark, engine):
    assert remark in why(name, sentence, engine).reason


def test_a_mover_inside_a_mover_of_its_kind():
    grammar = ag.loads("%start c\nwho :: d -wh\nwhose :: =d e -wh\nsaw :: =e +wh +wh c", "mg")
    assert "'whose' and 'who' would both wait" in ag.explain(grammar, "who whose saw").reason


def test_more_effort_is_not_advised_where_the_categories_are_known_to_be_endless():
    grammar = Counting()
    grammar.why_endless = lambda: "it counts"
    (omitted,) = explain_with(grammar, "a a", "ample").omitted
    assert omitted.endswith("the grammar has infinitely many categories")
