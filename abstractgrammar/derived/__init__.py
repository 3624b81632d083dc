"""Grammars that are made from other grammars. `grammar` has the one type that they share."""
