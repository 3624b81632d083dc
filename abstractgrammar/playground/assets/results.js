// Shows the answers that are not made of blocks.
import { byId, classed, element, pictureOf, sentenceButton, showText } from "./elements.js";
import { showWorksheet } from "./worksheet.js";

export function offerDownload(id, name, type, text) {
  byId(id).hidden = !text;
  byId(id).onclick = () => {
    const href = URL.createObjectURL(new Blob([text], { type }));
    Object.assign(element("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
}

function showTree(tree) {
  byId("tree").hidden = !tree;
  byId("picture").replaceChildren();
  if (!tree) return;
  byId("picture").append(pictureOf(tree.svg));
  byId("tree").dataset.rank = tree.rank;
  byId("tree-caption").textContent = `Tree ${tree.rank}${tree.logWeight ? `, log weight ${tree.logWeight}` : ""}`;
  byId("previous").setAttribute("aria-disabled", tree.rank === 1);
  byId("next").setAttribute("aria-disabled", !tree.hasNext);
  byId("view").replaceChildren(...tree.views.map((view) => new Option(view, view, false, view === tree.view)));
  byId("view").hidden = tree.views.length < 2;
  showText("meaning", tree.meaning && `meaning: ${tree.meaning}`);
  offerDownload("save-svg", "tree.svg", "image/svg+xml", tree.svg);
  offerDownload("save-latex", "tree.tex", "application/x-tex", tree.latex);
}

function showNormalForm(text) {
  byId("normal-form-panel").hidden = !text;
  byId("normal-form").textContent = text ?? "";
}

export const show = {
  parse({ accepted, scores = [], reason, tree }) {
    byId("verdict").textContent = accepted === undefined ? "" : accepted ? "accepted" : "rejected";
    byId("verdict").className = accepted ? "yes" : "no";
    byId("scores").replaceChildren(
      ...scores.map(([name, value]) => element("div", element("dt", name), element("dd", value))),
    );
    showText("reason", reason);
    showTree(tree);
  },

  next({ before, words, more, canEnd, error }) {
    const faint = (text) => classed("faint", "span", text);
    if (!words) return byId("next-words").replaceChildren(error && !error.editor ? faint(error.message) : "");
    byId("next-words").replaceChildren(
      faint(words.length || canEnd ? "Next:" : "No sentence begins like this."),
      canEnd ? faint("(the end)") : "",
      ...words.map((word) => sentenceButton(`${[...before, word].join(" ")} `, word)),
      more ? faint(`and ${more} more`) : "",
    );
  },

  practice(answer) {
    showNormalForm(answer.normalForm);
    showWorksheet(answer);
  },

  trace({ page, latex, normalForm }, { place }) {
    showNormalForm(normalForm);
    byId("steps").replaceChildren();
    offerDownload("save-proof", "proof.tex", "application/x-tex", latex);
    if (!page) return;
    // A new frame each time, since loading into the old one would add to the browser's history.
    const frame = Object.assign(element("iframe"), { title: "The deduction, step by step" });
    frame.setAttribute("sandbox", "allow-scripts");
    frame.srcdoc = page;
    frame.onload = () => frame.contentWindow?.postMessage({ place }, "*");
    byId("steps").append(frame);
  },
};
