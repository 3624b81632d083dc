// Draws the side of the page.

// The chosen item

function way(step) {
  const position = state.tour.steps.indexOf(step.number) + 1;
  const jump = element(position ? "button" : "span", "jump", `step ${count(step.number)}`);
  if (position) jump.addEventListener("click", () => stepTo(position));
  return element("div", "way", jump, figure(step, "short", new Map()));
}

function scoresOf(item) {
  if (!item.scores) {
    return [element("p", "effect", "A prediction has no score: it only lets other steps be made.")];
  }
  const rows = Object.entries(item.scores).map(([semiring, score]) =>
    element("tr", "", element("th", "", semiring), element("td", "", score)),
  );
  return [element("h3", "", "Scores, once the deduction is finished"), element("table", "", ...rows)];
}

function select(item) {
  state.selected = item;
  byId("details-panel").hidden = !item;
  if (item) {
    const ways = item.steps.slice(0, MOST_WAYS);
    const total = item.ways ?? item.steps.length;
    const part = ways.length < total ? `, ${count(ways.length)} shown` : "";
    byId("details").replaceChildren(
      element("p", "headline", item.text),
      ...scoresOf(item),
      element("h3", "", `Derived in ${counted(total, "way")}${part}`),
      ...ways.map(way),
    );
    byId("details").scrollTop = 0;
    byId("details-panel").focus({ preventScroll: true });
  } else {
    state.opener?.focus({ preventScroll: true });
  }
  showChart(currentStepNumber(), rolesOf(stepAt(state.position)));
}

// The trees

function buildTrees() {
  const options = trees.map((tree) => new Option(data.isWeighted ? `${tree.rank}: weight ${tree.weight}` : `tree ${tree.rank}`));
  byId("tree-choice").append(...options);
  const views = Object.keys(trees[0]?.views ?? {});
  byId("view-choice").append(...views.map((view) => new Option(view, view)));
  byId("view-choice").hidden = views.length < 2;
  byId("tree-choice").hidden = byId("enlarge").hidden = byId("show-trees").hidden = !trees.length;
  byId("narrowing").hidden = !trees.length || data.rank !== null;
  const isAll = count(trees.length) === data.proofCount;
  const which = data.rank === null ? `The best ${trees.length}` : `Number ${data.rank}`;
  if (!trees.length) byId("tree").append(element("p", "effect", data.noTrees));
  else if (data.disagreement.length) byId("tree-note").append("From the faulty system's proofs, and perhaps not of this sentence.");
  else byId("tree-note").append(isAll ? counted(trees.length, "tree") : `${which} of ${data.proofCount}`);
}

function showTree() {
  if (!trees.length) return;
  byId("tree").innerHTML = chosenTree().views[byId("view-choice").value];
  fitTree();
}

/** Fit the whole tree to its panel. If that makes it too small to read, it can be enlarged. */
function fitTree() {
  const box = byId("tree");
  const picture = box.querySelector("svg");
  if (!picture) return;
  const unit = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  const { width, height } = picture.viewBox.baseVal;
  const fit = Math.min((box.offsetWidth - 12 * unit) / width, (box.offsetHeight - 12 * unit) / height);
  const least = byId("trees-panel").classList.contains("enlarged") ? 0.4 * unit : 0.05;
  const scale = Math.min(Math.max(fit, least), 2 * unit);
  picture.style.width = `${width * scale}px`;
  picture.style.height = `${height * scale}px`;
}

function enlarge(isLarge) {
  byId("trees-panel").classList.toggle("enlarged", isLarge);
  byId("enlarge").textContent = isLarge ? "Shrink" : "Enlarge";
  fitTree();
}
