"""A trace's proof as a tree for LaTeX's bussproofs package."""

from itertools import islice, zip_longest
from operator import attrgetter
from typing import NamedTuple

from abstractgrammar.engine.reference.orders import width
from abstractgrammar.render.latex import escape_latex, script_preamble
from abstractgrammar.render.trace_charts import Grid, bands, chart_grid
from abstractgrammar.support.walks import fold_shared
from abstractgrammar.tracing.run import ProofTree, Run
from abstractgrammar.tracing.steps import side_condition
from abstractgrammar.tracing.trace import Trace, proof_tree, run_of

# Each box becomes a page that is just large enough.
_DOCUMENT_START = r"""\documentclass[border=8pt,multi=deduction]{standalone}
\usepackage{bussproofs}
\newenvironment{deduction}{}{}"""
_INFERENCES = [
    rf"\{name}InfC" for name in ("Unary", "Unary", "Binary", "Trinary", "Quaternary", "Quinary")
]
# A part that is wider or higher than this, in characters and lines, is named and set apart.
_WIDEST, _HIGHEST = 180, 24
_MOST_PIECES = 10
_MOST_CHART_LINES = 400  # TeX cannot set a box that is much higher


class _Part(NamedTuple):
    """The commands that set a proof, its conclusion, and roughly its size."""

    commands: list[str]
    conclusion: str
    width: int
    height: int


def trace_latex(trace: Trace) -> str:
    """A whole document. For a rejected sentence it proves the widest constituents instead."""
    run = run_of(trace)
    if trace:
        pages, trees = [], [proof_tree(trace, trace.rank or 1)]
    else:
        pages, trees = ["The sentence is rejected."], _widest_pieces(run)
        pages[0] += " Some of its widest constituents follow." * bool(trees)
    named: list[str] = []
    pages += [_display(_set(run, tree, named).commands) for tree in trees]
    if trace.system is not None:
        named += map(_table, bands(chart_grid(trace), _WIDEST))
    body = [f"\\begin{{deduction}}\n{page}\n\\end{{deduction}}" for page in (*pages, *named)]
    opening = script_preamble("".join(body)) + r"\begin{document}"
    return "\n".join([_DOCUMENT_START, opening, *body, r"\end{document}", ""])


def _widest_pieces(run: Run) -> list[ProofTree]:
    pieces = [item for item in run.agenda.served if run.setting.show(item).kind == "constituent"]
    widest = max(map(width, pieces), default=0)
    chosen = [item for item in pieces if width(item) == widest]
    return [run.first_proof_tree(item) for item in chosen[:_MOST_PIECES]]


def _table(grid: Grid) -> str:
    """A system's chart, or as many of its columns as fit side by side."""
    lines, room = [], _MOST_CHART_LINES
    for row in grid.rows:
        for texts in islice(zip_longest(*row, fillvalue=""), max(room, 0)):
            # The braces keep a star from being read as part of the line break before it.
            lines.append("{}" + " & ".join(map(escape_latex, texts)) + r" \\")
        lines += [rf"\cline{{1-{len(row)}}}"] * (room > 0)
        room -= max(1, *map(len, row))
    if room < 0:
        note = f"{-room:,} more lines are left out"
        lines.append(rf"\multicolumn{{{len(grid.rows[0])}}}{{l}}{{{note}}}")
    columns = "|".join("r" if grid.has_stack and not n else "l" for n in range(len(grid.rows[0])))
    return "\n".join([rf"\begin{{tabular}}{{|{columns}|}}\hline", *lines, r"\end{tabular}"])


def _display(commands: list[str]) -> str:
    return "\n".join([*commands, r"\DisplayProof"])


def _set(run: Run, tree: ProofTree, named: list[str]) -> _Part:
    """Set a proof, and add to `named` the parts that do not fit into it."""
    parts: dict[int, _Part] = {}  # by the id of the subtree, which may be shared

    def set_step(node: ProofTree, _: object) -> _Part:
        keys = [id(premise) for premise in node.premises]
        for key in sorted(keys, key=lambda key: -parts[key].width):
            is_wide = sum(parts[each].width for each in keys) > _WIDEST
            if parts[key].height > 3 and (is_wide or parts[key].height >= _HIGHEST):
                parts[key] = _set_apart(parts[key], named)
        return _infer(run, node.step, [parts[key] for key in keys])

    return fold_shared(tree, set_step, attrgetter("premises"), parts)


def _infer(run: Run, index: int, premises: list[_Part]) -> _Part:
    step = run.step(index)
    conclusion = str(step.conclusion)
    rule = ", ".join(filter(None, [step.rule, side_condition(step)]))
    most = len(_INFERENCES) - 1
    while len(premises) > most:  # the last few become one, above no line
        last = premises[-most:]
        joined = [*(c for part in last for c in part.commands), r"\noLine", _INFERENCES[-1] + "{}"]
        size = sum(part.width for part in last), max(part.height for part in last)
        premises = [*premises[:-most], _Part(joined, "", *size)]
    commands = [command for part in premises for command in part.commands] or [r"\AxiomC{}"]
    commands += [
        rf"\RightLabel{{\scriptsize {escape_latex(rule)}}}",
        f"{_INFERENCES[len(premises)]}{{{escape_latex(conclusion)}}}",
    ]
    above = sum(part.width for part in premises)
    height = 1 + max((part.height for part in premises), default=0)
    return _Part(commands, conclusion, max(above, len(conclusion) + len(rule)), height)


def _set_apart(part: _Part, named: list[str]) -> _Part:
    name = rf"$\Pi_{{{len(named) + 1}}}$"
    named.append(f"{name}:\\quad\n{_display(part.commands)}")
    conclusion = escape_latex(part.conclusion)
    commands = [rf"\AxiomC{{{name}}}", r"\noLine", rf"\UnaryInfC{{{conclusion}}}"]
    return _Part(commands, part.conclusion, len(part.conclusion), 2)
