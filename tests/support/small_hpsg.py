"""A DELPH-IN grammar in one file. Nouns take adjectives, a plural, and other nouns."""

SMALL_HPSG = """\
:begin :config.
parsing-roots := root.
deleted-daughters := ARGS.
semantics-path := CONT.
:end :config.
:begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
handle := *top*. hook := *top* & [ LTOP handle ]. relation := *top* & [ PRED string, LBL handle ].
mrs := *top* & [ HOOK hook, RELS diff-list ].
head := *top*. adj := head. noun := head. stem := noun. full := noun.
sign := *top* & [ STEM list, HEAD head, CONT mrs, ARGS list ].
label := sign & [ LABEL-NAME string ].
:end :type.
:begin :instance :status rule.
join := sign & [ HEAD full, CONT.RELS [ LIST #a, LAST #c ],
  ARGS < [ CONT.RELS [ LIST #a, LAST #b ] ], [ HEAD noun, CONT.RELS [ LIST #b, LAST #c ] ] > ].
:end :instance.
:begin :instance :status lex-rule.
plural := %suffix (* s) sign & [ HEAD full, CONT #c, ARGS < [ HEAD stem, CONT #c ] > ].
:end :instance.
:begin :instance :status lex-entry.
fine := sign & [ STEM < "fine" >, HEAD adj, CONT.RELS <! [ PRED "_fine_a" ] !> ].
café := sign & [ STEM < "café" >, HEAD stem, CONT.RELS <! [ PRED "_café_n" ] !> ].
:end :instance.
:begin :instance.
root := sign & [ HEAD noun ].
n := label & [ LABEL-NAME "N", HEAD noun ].
a := label & [ LABEL-NAME "A", HEAD adj ].
:end :instance.
"""

# The plural applies to no word, so each label is that of one lexical sign, and can be its tag.
UNINFLECTED = SMALL_HPSG.replace("[ HEAD stem, CONT #c", "[ HEAD full, CONT #c")
