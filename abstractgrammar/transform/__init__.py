"""Grammar transformations, and analyses of a grammar's list of rules.

`listing` turns any finite grammar into such a list. `binarising`, `normal_form` and `intersection`
make new grammars from it, and `conversion` writes one in a notation. A transformed grammar can map
its derivations back to those of the original.
"""
