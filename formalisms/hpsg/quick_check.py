"""Rules out, without unification, most daughters that a sign cannot be.

The daughters of all rules are laid over each other, as one tree of paths. Each path knows, for a
type found there, which daughters allow it. A set of daughters is an integer with a bit for each.
"""

from collections.abc import Sequence

from formalisms.hpsg.hierarchy import TOP
from formalisms.hpsg.signs import Rule
from formalisms.hpsg.structures import FeaturePath, Signature, Structure

_DEEPEST = 8  # features in a path


class _Path:
    def __init__(self) -> None:
        self.wanted: dict[str, int] = {}  # by type: the daughters that have it here
        self.longer: dict[str, _Path] = {}
        # By the type that a sign has: the daughters that allow it, and the arcs to follow.
        self.answers: dict[str, tuple[int, list[tuple[int, _Path]]]] = {}


class QuickCheck:
    """The check for some rules.

    Attributes:
        bits: For each rule, the bit of its first daughter. The next bits are the other daughters'.
    """

    def __init__(self, rules: Sequence[Rule], signature: Signature) -> None:
        self._signature, self._top = signature, _Path()
        self.bits: list[int] = []
        bit = 1
        for rule in rules:
            self.bits.append(bit)
            for daughter in rule.daughters:
                paths: dict[FeaturePath, _Path] = {(): self._top}
                for path, node in rule.graph.walk(daughter):
                    if len(path) > _DEEPEST:
                        break
                    if (kind := rule.graph.types[node]) == TOP:
                        continue
                    if path:
                        paths[path] = paths[path[:-1]].longer.setdefault(path[-1], _Path())
                    wanted = paths[path].wanted
                    wanted[kind] = wanted.get(kind, 0) | bit
                bit <<= 1

    def fitting(self, sign: Structure) -> int:
        """The daughters with whose types the sign's do not clash."""
        types, arcs = sign
        fitting, pairs = -1, [(len(types) - 1, self._top)]
        for node, path in pairs:
            allowing, longer = path.answers.get(types[node]) or self._answer(path, types[node])
            fitting &= allowing
            if own := arcs[node]:
                for place, following in longer:
                    pairs.append((node + own[place], following))
        return fitting

    def _answer(self, path: _Path, kind: str) -> tuple[int, list[tuple[int, _Path]]]:
        allowing, features = -1, self._signature.features(kind)
        for wanted, daughters in path.wanted.items():
            if not self._signature.meet(wanted, kind):
                allowing &= ~daughters
        longer = [(features[f], each) for f, each in path.longer.items() if f in features]
        path.answers[kind] = allowing, longer
        return allowing, longer
