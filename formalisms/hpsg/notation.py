"""The way in: a configuration for ACE, or one TDL file that holds its own settings."""

import re

import abstractgrammar as ag

_SIGN = re.compile(r"^[ \t]*(?:grammar-top\s*:=|:begin\s+:config\b)", re.MULTILINE)


def recognises(source: ag.Source) -> bool:
    """Whether the text names a grammar's top file, or has a block of settings."""
    return _SIGN.search(source.text) is not None


def read(source: ag.Source, start: str | None) -> ag.AbstractGrammar:
    """The grammar. `start` names instances to use in place of the `parsing-roots`."""
    if not recognises(source):
        raise source.error(
            "this has no setting grammar-top; to load a DELPH-IN grammar, name its ace/config.tdl"
        )
    try:
        from delphin.tdl import ConfigEntry  # noqa: F401 (older versions lack it)
    except ImportError:
        cause = "reading TDL needs PyDelphin: pip install 'abstractgrammar[hpsg]'"
        raise source.error(cause) from None
    from formalisms.hpsg.description import describe
    from formalisms.hpsg.grammar import HPSG

    return HPSG(describe(source, start))
