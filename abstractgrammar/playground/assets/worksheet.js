// The chart that a student fills in. Its fields stay in place while their marks change.
import { byId, classed, element, showText } from "./elements.js";

let built = ""; // names the cells that are on the page
let typed = {};
let hinted = null; // the name of the cell whose hint is shown

const areas = () => [...byId("cells").querySelectorAll("textarea")];

/** Takes the state's entries, which are the JSON of each cell's text by its name. */
export function fillWorksheet(entries) {
  try {
    typed = { ...JSON.parse(entries) };
  } catch {
    typed = {};
  }
  for (const area of areas()) {
    const text = typeof typed[area.name] === "string" ? typed[area.name] : "";
    if (area.value !== text) area.value = text;
    area.rows = Math.max(area.dataset.rows, text.split("\n").length);
  }
}

/** The entries, after the student has typed in one cell. */
export const entriesWith = (area) => JSON.stringify({ ...typed, [area.name]: area.value || undefined });

function build(layout, cells) {
  const firstWidth = cells.some(({ cell }) => cell[1] === 0) ? 0 : 1;
  const boxes = cells.map(({ name, cell, place, words }) => {
    const area = Object.assign(element("textarea"), { name, spellcheck: false, autocapitalize: "off" });
    area.dataset.rows = layout === "triangle" ? 1 : 4;
    const label = element("label", classed("place", "span", element("b", place), ` ${words}`), area);
    const box = classed("cell", "div", Object.assign(label, { title: words }), classed("marks", "div"));
    if (layout === "triangle") box.style.gridArea = `${cell[1] - firstWidth + 1} / ${cell[0] + 1}`;
    return box;
  });
  byId("cells").className = layout === "triangle" ? "triangle" : "columns";
  byId("cells").replaceChildren(...boxes);
  fillWorksheet(JSON.stringify(typed));
}

function showHint(cell) {
  hinted = cell?.next ? cell.name : null;
  byId("hint").hidden = !hinted;
  if (!hinted) return;
  const reveal = element("button", "Show the item");
  reveal.onclick = () => reveal.replaceWith(element("b", cell.next.item));
  byId("hint").replaceChildren(element("b", `Hint for ${cell.place}: `), `${cell.next.hint} `, reveal);
}

function marksOf(cell) {
  const marks = cell.entries.map(({ text, isRight, advice }) =>
    isRight ? classed("right", "span", `✓ ${text}`) : classed("wrong", "span", `✗ ${text}: ${advice || "not derivable"}`),
  );
  if (!cell.missing) return marks;
  const button = classed("missing", "button", `${cell.missing} missing: hint`);
  button.onclick = () => showHint(cell);
  return [...marks, button];
}

export function showWorksheet({ layout, cells, instruction, summary }) {
  byId("worksheet").hidden = !cells;
  if (!cells) return;
  const names = JSON.stringify(cells.map(({ name, words }) => [name, words]));
  if (names !== built) {
    build(layout, cells);
    hinted = null;
  }
  built = names;
  showText("instruction", instruction);
  showText("marks", summary);
  cells.forEach((cell, index) => {
    const box = byId("cells").children[index];
    box.classList.toggle("untried", !cell.entries.length);
    box.lastChild.replaceChildren(...marksOf(cell));
  });
  showHint(cells.find(({ name }) => name === hinted));
}
