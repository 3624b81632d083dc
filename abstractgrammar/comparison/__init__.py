"""Grammars of any formalisms side by side: their languages, and how they fare on a corpus."""
