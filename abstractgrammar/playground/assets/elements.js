// Makes the page's elements. A visitor's Python can forge the answers, so none is trusted as markup.
const SVG = "http://www.w3.org/2000/svg";
const SHAPES = new Set(["svg", "g", "title", "text", "tspan", "path", "rect", "line", "circle", "ellipse"]);

export const byId = (id) => document.getElementById(id);
export const all = (selector) => [...document.querySelectorAll(selector)];

export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

export const classed = (className, tag, ...children) => Object.assign(element(tag, ...children), { className });

export function showText(id, text) {
  byId(id).textContent = text ?? "";
  byId(id).hidden = !text;
}

/** A copy that has only shapes and text. */
function shapesOf(node) {
  if (node.nodeType === Node.TEXT_NODE) return node.data;
  if (!SHAPES.has(node.localName)) return "";
  const copy = document.createElementNS(SVG, node.localName);
  for (const { name, value } of node.attributes) {
    if (!/^(on|xmlns|style$|id$)|href/i.test(name)) copy.setAttribute(name, value);
  }
  for (const child of node.childNodes) copy.append(shapesOf(child));
  return copy;
}

export const pictureOf = (svg) => shapesOf(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);

/** The page puts this sentence into its field when the button is pressed. */
export function sentenceButton(sentence, text = sentence || "ε (no words)") {
  const button = Object.assign(element("button", text), { dir: "auto" });
  button.dataset.sentence = sentence;
  return button;
}
