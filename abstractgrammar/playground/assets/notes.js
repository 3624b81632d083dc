// What stands above a pane's answer: its error and its remarks.
import { byId, element } from "./elements.js";

const PACKAGES = new Map([["numpy", "NumPy"], ["scipy", "SciPy"], ["networkx", "NetworkX"]]);

function mistakeNote({ editor, line, message }) {
  const label = byId(editor)?.getAttribute("aria-label");
  return line ? `${label}: there is a mistake in line ${line}.` : `${label}: ${message}`;
}

function packageNote(name, runner, loadable) {
  const needs = `This needs ${PACKAGES.get(name)}`;
  if (runner.packages.includes(name)) return element("pre", `${needs}, which could not be loaded.`);
  if (!loadable.includes(name)) return element("pre", `${needs}, which is not in this copy of Pyodide.`);
  const button = element("button", `Load ${PACKAGES.get(name)}`);
  button.onclick = () => runner.load(name);
  return element("p", `${needs}. `, button);
}

export function notesOf({ error, remarks }, runner, loadable) {
  const notes = remarks.map((remark) => element("pre", remark));
  if (PACKAGES.has(error?.missing)) notes.unshift(packageNote(error.missing, runner, loadable));
  else if (error && !error.editor) notes.unshift(element("pre", error.message));
  else if (error) notes.unshift(element("p", mistakeNote(error)));
  return notes;
}
