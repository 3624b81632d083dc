from html.parser import HTMLParser

from awkward_words import AWKWARD, awkward_grammar

import abstractgrammar as ag


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), []
        self.feed(markup)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        self.text.append(data)


def test_words_and_names_stay_text_and_the_page_stands_alone():
    other = ag.RuleGrammar([ag.Rule("S", [ag.Terminal("\x1b[2J")])], ["S"])
    names = ["<script>", "length"]
    found = ag.compare(awkward_grammar(), other, max_length=30, corpus=[AWKWARD], names=names)
    page = Page(found.to_html())
    assert not {"script", "b", "link", "img"} & set(page.tags)
    assert not {"src", "href"} & page.attributes
    assert {*AWKWARD, " ".join(AWKWARD), "<script>"} <= set(page.text)
    assert "\x1b" not in found.to_html() + str(found)
    assert " ".join(AWKWARD) in str(found)
    assert Page(found._repr_html_()).tags == ["iframe"]


def test_each_grammar_shows_its_trees():
    grammars = [ag.loads(text, "nltk") for text in ("S -> S S | 'a'", "S -> 'a' S | 'a'")]
    page = Page(ag.compare(*grammars, max_length=3).to_html())
    assert page.tags.count("svg") == 2 + 1
    assert "equivalent up to length 3" in page.text


def test_a_sentence_without_a_best_tree_is_still_reported():
    word = ag.Rule("S", [ag.Terminal("a")])
    grammars = [ag.RuleGrammar(rules, ["S"]) for rules in ([word, ag.Rule("S", ["S"], 2)], [word])]
    found = ag.compare(*grammars)
    assert "infinitely many derivations" in found.to_html() and "no tree" in found.to_html()
    assert "the log weight by up to inf" in str(found)
