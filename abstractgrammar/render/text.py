"""Trees for the terminal."""

from abstractgrammar.forest.tree import Leaf, Tree


def outline(tree: Tree) -> str:
    """The tree with one node to a line."""
    lines = []
    stack: list[tuple[Tree | Leaf, str, str]] = [(tree, "", "")]
    while stack:
        node, branch, indent = stack.pop()
        if isinstance(node, Leaf):
            lines.append(branch + node.label)
            continue
        lines.append(branch + node.label + (f"  [{node.note}]" if node.note else ""))
        for place, child in enumerate(reversed(node.children)):
            fork, below = ("├─ ", "│  ") if place else ("└─ ", "   ")
            stack.append((child, indent + fork, indent + below))
    return "\n".join(lines)
