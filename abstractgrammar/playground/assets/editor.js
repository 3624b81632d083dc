// An editor with colours and line numbers, which can mark a mistake. It is a text area whose own
// text is invisible. That lies over a coloured copy, which wraps alike and gives it its height.
import { classed, element } from "./elements.js";

/** The part of some coloured pieces that lies between two offsets. */
function within(pieces, from, to) {
  let end = 0;
  return pieces.map(([colour, piece]) => {
    const start = end;
    end += piece.length;
    return [colour, piece.slice(Math.max(from - start, 0), Math.max(to - start, 0))];
  });
}

export class Editor {
  #mistake = null;
  #pieces = []; // each a colour and its text
  #text = null;

  constructor(editor) {
    this.area = editor.querySelector("textarea");
    this.copy = editor.querySelector(".colours");
    this.message = editor.querySelector(".mistake");
    this.message.addEventListener("click", () => this.#goToMistake());
  }

  refresh() {
    if (this.#text === this.area.value) return;
    this.colour(this.#pieces);
    if (this.area !== document.activeElement) this.area.closest(".field").scrollTop = 0; // another text
  }

  /** Takes the pieces of the text. If it has changed since, what lies around the change keeps its colours. */
  colour(pieces) {
    const [old, text] = [pieces.map(([, piece]) => piece).join(""), this.area.value];
    const most = Math.min(old.length, text.length);
    let [head, tail] = [0, 0];
    while (head < most && old[head] === text[head]) head++;
    while (head + tail < most && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    const changed = ["", text.slice(head, text.length - tail)];
    const kept = [...within(pieces, 0, head), changed, ...within(pieces, old.length - tail, old.length)];
    this.#pieces = kept.filter(([, piece]) => piece);
    this.#text = text;

    const lines = new DocumentFragment();
    lines.append(element("div"));
    for (const [colour, piece] of this.#pieces) {
      piece.split("\n").forEach((part, index) => {
        if (index) lines.append(element("div"));
        lines.lastChild.append(colour ? classed(`token-${colour}`, "span", part) : part);
      });
    }
    this.copy.replaceChildren(lines);
    this.#markedLine()?.classList.add("mark");
  }

  /** Shows a mistake, or none. */
  mark(mistake) {
    this.#markedLine()?.classList.remove("mark");
    this.#mistake = mistake;
    this.#markedLine()?.classList.add("mark");
    const { line, column, message = "" } = mistake ?? {};
    const appears = mistake && this.message.hidden;
    this.message.hidden = !mistake;
    this.message.textContent = (line ? `Line ${line}${column ? `, column ${column}` : ""}: ` : "") + message;
    this.area.setAttribute("aria-invalid", Boolean(mistake));
    if (appears && this.area === document.activeElement) {
      // The message takes room from the editor, which could hide the line that is being typed.
      const typed = this.area.value.slice(0, this.area.selectionStart).split("\n").length;
      this.copy.children[typed - 1]?.scrollIntoView({ block: "nearest" });
    }
  }

  /** Enter keeps the indentation, so that Tab is free to leave the editor. */
  indentOnEnter() {
    this.area.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.ctrlKey || event.metaKey || event.isComposing) return;
      const line = this.area.value.slice(0, this.area.selectionStart).split("\n").at(-1);
      const indent = line.match(/^ */)[0] + (line.trimEnd().endsWith(":") ? "    " : "");
      // Unlike a change of the value, this can be undone.
      if (document.execCommand("insertText", false, `\n${indent}`)) event.preventDefault();
    });
  }

  #markedLine() {
    return this.#mistake?.line ? this.copy.children[this.#mistake.line - 1] : null;
  }

  #goToMistake() {
    this.area.focus();
    const { line, column } = this.#mistake;
    if (!line) return;
    const lines = this.area.value.split("\n");
    const before = [...(lines[line - 1] ?? "")].slice(0, (column ?? 1) - 1).join("");
    const offset = [...lines.slice(0, line - 1), before].join("\n").length;
    this.area.setSelectionRange(offset, offset);
    this.#markedLine()?.scrollIntoView({ block: "nearest" });
  }
}
