"""Which features the chart can leave out without changing a count.

The lists of the semantics, and the spelling, differ from reading to reading. As a rule, a sign only
gives its own, and a rule only joins those of its daughters. Then they cannot make a rule fail. A
feature stays in the chart if some definition asks what a daughter or an argument has there.
"""

from collections.abc import Iterable, Iterator, Mapping

from formalisms.hpsg.description import LEXICAL_RULE, RULE, Definition, Description
from formalisms.hpsg.hierarchy import Hierarchy
from formalisms.hpsg.structures import FeaturePath, Structure
from formalisms.hpsg.tdl import Body

_PASSED_ON = ((), ("LIST",), ("LAST",))  # a tag here only hands a whole list on


def untested_features(
    description: Description,
    hierarchy: Hierarchy,
    entries: Mapping[str, Structure],
    instances: Mapping[str, Structure],
) -> frozenset[str]:
    """The features of meaning and spelling that nothing tests."""
    settings = description.settings
    content, spelling = settings.features("semantics-path"), settings.features("orth-path")
    added = settings.features("rule-rels-path")[:-1]
    homes = {settings.features(f"mrs-{n}-list")[0]: content for n in ("rels", "hcons", "icons")}
    homes[spelling[-1]] = spelling[:-1]

    def bodies(
        given: Iterable[tuple[Definition, Structure]], *, at_any_depth: bool
    ) -> Iterator[Body]:
        """Those of some instances, and of their types and supertypes."""
        kinds: set[str] = set()
        for definition, structure in given:
            yield from definition.bodies
            kinds.update(structure.types if at_any_depth else [structure.type])
        for kind in (queue := list(kinds)):
            if kind in description.types:
                yield from description.types[kind].bodies
            queue += (new := set(hierarchy.parents(kind)) - kinds)
            kinds |= new

    def mentions(body: Body) -> Iterator[tuple[FeaturePath, str, FeaturePath]]:
        """Each path that says something of such a feature's value, cut at the feature."""
        typed = dict.fromkeys(path for path, _ in body.types)
        for path in body.paths():
            for at, feature in enumerate(path):
                if feature in homes and (path in typed or path[at + 1 :] not in _PASSED_ON):
                    yield path[:at], feature, path[at + 1 :]

    rules = [(each, instances[each.name]) for each in description.with_status(RULE, LEXICAL_RULE)]
    words = [(each, entries[name]) for name, each in description.entries.items()]
    roots = [(description.instances[name], instances[name]) for name in description.roots]
    tested = set()
    for body in bodies([*rules, *words], at_any_depth=True):
        for before, feature, _ in mentions(body):
            # A type for a part of a sign has only the end of the path.
            is_own = before == homes[feature][len(homes[feature]) - len(before) :]
            if not is_own and before != added:
                tested.add(feature)
    # What a mother or a root says of the joined list, it says of the daughters' lists.
    for body in bodies([*rules, *roots], at_any_depth=False):
        tested |= {
            feature
            for before, feature, after in mentions(body)
            if before == homes[feature] and after[:1] in (("LIST",), ("FIRST",))
        }
    return frozenset(homes) - tested
