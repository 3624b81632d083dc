// Shows the blocks of which a pane's answer may be made. They are described in questions.py.
import { classed, element, pictureOf, sentenceButton } from "./elements.js";

function table({ columns, rows }) {
  if (!rows.length) return "";
  const heading = element("tr", ...columns.map((name) => element("th", name)));
  const body = rows.map((row) => element("tr", ...row.map((cell) => element("td", block(cell)))));
  return element("table", heading, ...body);
}

function bar({ text, share }) {
  const made = classed("share", "div", element("span", text), element("i"));
  made.style.setProperty("--share", Number(share));
  return made;
}

function pictures({ pictures: captioned }) {
  const figure = ([caption, svg]) => element("figure", element("figcaption", caption), svg ? pictureOf(svg) : "");
  return classed("pictures", "div", ...captioned.map(figure));
}

export function block(given) {
  if (typeof given === "string") return given;
  if ("rows" in given) return table(given);
  if ("sentence" in given) return sentenceButton(given.sentence);
  if ("share" in given) return bar(given);
  if ("pictures" in given) return pictures(given);
  if ("lines" in given) return element("pre", given.lines.join("\n"));
  if ("isGood" in given) return classed(`judged ${given.isGood ? "right" : "wrong"}`, "p", given.text);
  return element("p", given.text);
}
