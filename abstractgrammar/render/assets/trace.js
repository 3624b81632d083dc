// Steps through a deduction. A user's words only ever enter the page as text nodes; the trees
// come as SVG that was escaped when the page was written.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { words, items, trees } = data;
const PREMISE_ROLES = ["first", "second"];
const MOST_AGENDA_ITEMS = 60;
const MOST_WAYS = 30;
const MOST_WORDS_IN_FULL_TABLE = 40;

// A tour is the list of steps being walked: all of them, or one proof's. Position 0 comes before
// its first step, and the last position after its last.
const state = { tour: null, tourItems: [], position: 0, selected: null, opener: null, timer: null };
const chartButtons = new Map();
let marked = [];

const count = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const stepAt = (position) => data.steps[state.tour.steps[position - 1]];
const lastPosition = () => state.tour.steps.length + 1;
const isCutShort = () => state.tour.steps.length < state.tour.total;
const isOneProof = () => data.rank !== null || state.tour !== data.tour;
const chosenTree = () => trees[byId("tree-choice").selectedIndex];
const placed = (item) => item.ranges.filter((range) => range !== null);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Scroll a box, and nothing around it, just far enough to show one of its parts. */
function reveal(box, part, margin) {
  const outer = box.getBoundingClientRect();
  const inner = part.getBoundingClientRect();
  if (!inner.width) return;
  const shift = (before, after) => (before < 0 ? before : Math.min(before, Math.max(after, 0)));
  box.scrollBy(
    shift(inner.left - outer.left - 2 * margin, inner.right - outer.right + margin),
    shift(inner.top - outer.top - margin, inner.bottom - outer.bottom + margin),
  );
}

// Items and inferences

function shortRanges(item) {
  const isPrediction = item.kind === "prediction";
  const text = (range) => (isPrediction ? `${range[0]}` : `${range[0]}–${range[1]}`);
  const ranges = item.ranges.map((range) => (range ? text(range) : isPrediction ? "?" : "ε"));
  const parts = ranges.flatMap((range) => [", ", element("span", "", range)]).slice(1);
  return element("small", "", isPrediction && ranges.length ? "at " : "", ...parts);
}

/** An item as a button, written out in full, with short ranges, or by its label alone. */
function itemButton(item, form, role = "") {
  const parts = {
    full: () => [item.text],
    short: () => [item.label, " ", shortRanges(item)],
    label: () => [item.label],
  };
  const classes = `item ${item.kind} ${item.isGoal ? "goal" : ""} ${role}`;
  const button = element("button", classes, ...parts[form]());
  button.title = item.text;
  button.dataset.index = item.index;
  return button;
}

/** Each item of a step, with its role. */
function rolesOf(step) {
  if (!step) return new Map();
  const premises = step.premises.map((index, place) => [items[index], PREMISE_ROLES[place]]);
  return new Map([...premises, [items[step.conclusion], "made"]]);
}

function figure(step, form, roles) {
  const button = (index) => itemButton(items[index], form, roles.get(items[index]));
  return element(
    "div",
    "figure",
    element("div", "premises", ...step.premises.map(button)),
    element("div", "conclusion", button(step.conclusion)),
    element("div", "rule", step.rule, element("small", "", step.condition)),
  );
}

function showInference(step, roles) {
  const lines = (headline, ...effects) => [
    element("p", "headline", headline),
    ...effects.map((effect) => element("p", "effect", effect)),
  ];
  let content;
  if (step) {
    const goal = items[step.conclusion].isGoal ? "A goal: it spans the sentence. " : "";
    const fate = step.isNew
      ? "The conclusion is new, and goes on the agenda."
      : "The conclusion is known already, and does not go on the agenda again.";
    const above = step.premises.reduce((sum, index) => sum + items[index].text.length + 6, 0);
    const width = Math.max(above, items[step.conclusion].text.length + 6);
    byId("inference").style.setProperty("--length", width + 20);
    content = [figure(step, "full", roles), element("p", "effect", goal + fate)];
  } else if (state.position === 0) {
    content = lines(
      `Parsing as deduction (${data.method})`,
      "← and → step, and Space plays. Click any item for its derivation and scores.",
    );
  } else if (isCutShort()) {
    content = lines("The remaining steps are left out of this page.", data.outcome);
  } else {
    content = lines(isOneProof() ? "The proof is complete." : "The agenda is empty.", data.outcome);
  }
  byId("inference").replaceChildren(...content);
}

// The sentence

const tokens = (words.length ? words : ["ε"]).map((word, index) =>
  element("div", "token", element("span", "position", `${index}`), word),
);

function buildSentence() {
  if (words.length) tokens.at(-1).append(element("span", "position end", `${words.length}`));
  byId("sentence").style.gridTemplateRows = "auto repeat(3, 1.1rem)";
  byId("sentence").style.setProperty("--length", words.join("  ").length + 4);
  byId("sentence").append(...tokens);
}

function bar(item, role, [start, end], component) {
  const text = item.ranges.length > 1 ? `part ${component + 1}` : item.label;
  const made = element("div", `bar ${role}`, start === end ? "" : text);
  made.dataset.brief = item.ranges.length > 1 && start < end ? component + 1 : "";
  made.classList.toggle("point", start === end);
  made.classList.toggle("end", start === tokens.length);
  made.style.gridRow = [...PREMISE_ROLES, "made"].indexOf(role) + 2;
  made.style.gridColumn = `${Math.min(start + 1, tokens.length)} / span ${end - start || 1}`;
  return made;
}

function showSentence(roles) {
  const sentence = byId("sentence");
  sentence.querySelectorAll(".bar").forEach((old) => old.remove());
  sentence.querySelectorAll(".token.made").forEach((old) => old.classList.remove("made"));
  for (const [item, role] of roles) {
    item.ranges.forEach((range, component) => {
      if (!range) return;
      sentence.append(bar(item, role, range, component));
      if (role === "made") tokens.slice(...range).forEach((token) => token.classList.add("made"));
    });
  }
}

// The agenda and the chart

function showAgenda(now, roles) {
  const waiting = state.tourItems.filter((item) => item.came <= now && now <= item.left);
  const shown = waiting.filter((item, place) => place < MOST_AGENDA_ITEMS || roles.has(item));
  const rows = shown.map((item) => itemButton(item, "short", roles.get(item)));
  const more = waiting.length - shown.length;
  if (more) rows.splice(MOST_AGENDA_ITEMS, 0, element("p", "effect", `… ${count(more)} more`));
  byId("agenda").replaceChildren(...rows);
  byId("agenda-size").textContent = count(waiting.length) + (waiting.length ? ", next on top" : "");
}

/** Lay out the table of CKY: a column for each start, and a row for each number of words. */
function buildChart() {
  const chart = byId("chart");
  const cells = new Map();
  const isFull = words.length <= MOST_WORDS_IN_FULL_TABLE;
  function cellAt(start, width) {
    const key = `${start} ${width}`;
    if (!cells.has(key)) {
      const cell = element("div", isFull ? "cell" : "cell scattered");
      cell.classList.toggle("leftmost", start === 0);
      cell.style.gridArea = `${width + 2} / ${start + 2}`;
      cells.set(key, { cell, start, width });
    }
    return cells.get(key).cell;
  }

  chartButtons.clear();
  for (const item of state.tourItems) {
    const ranges = placed(item);
    const start = ranges.length ? Math.min(...ranges.map((range) => range[0])) : 0;
    const width = ranges.reduce((sum, range) => sum + range[1] - range[0], 0);
    const isPlain = item.ranges.length === 1 && ranges.length === 1;
    const button = itemButton(item, isPlain ? "label" : "short");
    button.hidden = true;
    chartButtons.set(item, button);
    cellAt(start, width).append(button);
  }
  const widths = new Set([...cells.values()].map((cell) => cell.width));
  for (let width = 0; isFull && width <= words.length; width++) {
    if (width) widths.add(width);
    for (let start = 0; widths.has(width) && start + (width || 1) <= words.length; start++) {
      cellAt(start, width);
    }
  }

  const columnCount = [...cells.values()].reduce((most, { start }) => Math.max(most, start + 1), 1);
  const columns = Array.from({ length: columnCount }, (_, start) => {
    const column = element("div", "column", `${start} `, element("b", "", words[start] ?? ""));
    column.style.gridColumn = start + 2;
    return column;
  });
  const rows = [...widths].map((width) => {
    const row = element("div", "row", `${width}`);
    row.style.gridRow = width + 2;
    return row;
  });
  // A column in which more items start is wider.
  const text = columns.map(() => 0);
  for (const { cell, start } of cells.values()) {
    text[start] += [...cell.querySelectorAll(":scope > :not(.edge)")].reduce(
      (sum, button) => sum + button.textContent.length + 2,
      0,
    );
  }
  const shares = text.map((size) => Math.max(6.4, Math.min(size / (1.2 * widths.size), 16)));
  const tracks = shares.map((share) => `minmax(${share}em, ${share}fr)`);
  chart.style.gridTemplateColumns = `max-content ${tracks.join(" ")}`;
  const corner = element("div", "row corner", "width");
  chart.replaceChildren(corner, ...columns, ...rows, ...[...cells.values()].map(({ cell }) => cell));
}

function showChart(now, roles) {
  let size = 0;
  for (const [item, button] of chartButtons) {
    const isIn = item.left < now;
    if (button.hidden === isIn) button.hidden = !isIn;
    size += isIn;
  }
  byId("chart-size").textContent = counted(size, "item");
  marked.forEach(([button, role]) => button.classList.remove(role));
  marked = [...roles, [state.selected, "selected"]]
    .filter(([item]) => chartButtons.has(item))
    .map(([item, role]) => [chartButtons.get(item), role]);
  marked.forEach(([button, role]) => button.classList.add(role));
}

/** Bring the step into view, above all its newest premise, and drop labels that do not fit. */
function follow(step) {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const premises = [...(step?.premises ?? [])].sort((a, b) => a - b);
  for (const index of premises) {
    const button = chartButtons.get(items[index]);
    if (button) reveal(byId("chart"), button, 1.8 * rem);
  }
  const bars = [...byId("sentence").querySelectorAll(".bar")];
  for (const narrow of bars.filter((each) => each.scrollWidth > each.clientWidth)) {
    narrow.textContent = narrow.dataset.brief;
  }
  const made = byId("sentence").querySelector(".bar.made");
  if (made) reveal(byId("sentence"), made, rem);
}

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
  const options = trees.map((tree) => new Option(`${tree.rank}: weight ${tree.weight}`));
  byId("tree-choice").append(...options);
  const views = Object.keys(trees[0]?.views ?? {});
  byId("view-choice").append(...views.map((view) => new Option(view, view)));
  byId("view-choice").hidden = views.length < 2;
  byId("tree-choice").hidden = byId("enlarge").hidden = !trees.length;
  byId("narrowing").hidden = !trees.length || data.rank !== null;
  const isAll = count(trees.length) === data.proofCount;
  const which = data.rank === null ? `The best ${trees.length}` : `Number ${data.rank}`;
  if (!trees.length) byId("tree").append(element("p", "effect", data.noTrees));
  else byId("tree-note").append(isAll ? counted(trees.length, "tree") : `${which} of ${data.proofCount}`);
}

function showTree() {
  if (!trees.length) return;
  byId("tree").innerHTML = chosenTree().views[byId("view-choice").value];
  fitTree();
}

/** Fit the tree to its panel, but scroll rather than shrink it beyond reading. */
function fitTree() {
  const box = byId("tree");
  const picture = box.querySelector("svg");
  if (!picture) return;
  const unit = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  const { width, height } = picture.viewBox.baseVal;
  const fit = Math.min((box.offsetWidth - 12 * unit) / width, (box.offsetHeight - 12 * unit) / height);
  const scale = Math.min(Math.max(fit, 0.55 * unit), 2 * unit);
  picture.style.width = `${width * scale}px`;
  picture.style.height = `${height * scale}px`;
}

function enlarge(isLarge) {
  byId("trees-panel").classList.toggle("enlarged", isLarge);
  byId("enlarge").textContent = isLarge ? "Shrink" : "Enlarge";
}

// Moving through the steps

function currentStepNumber() {
  if (state.position < lastPosition()) return stepAt(state.position)?.number ?? 0;
  return isCutShort() ? state.tour.steps.at(-1) : Infinity;
}

function show(position) {
  state.position = Math.max(0, Math.min(position, lastPosition()));
  const step = stepAt(state.position);
  const roles = rolesOf(step);
  const place = `${count(state.position)} of ${count(state.tour.steps.length)}`;
  let counter = state.position ? "end" : "start";
  if (step) counter = isOneProof() ? `step ${count(step.number)} (${place})` : `step ${place}`;
  byId("counter").textContent = counter;
  byId("slider").value = state.position;
  byId("slider").setAttribute("aria-valuetext", counter);
  for (const id of ["first", "back"]) byId(id).setAttribute("aria-disabled", !state.position);
  for (const id of ["forward", "last"]) {
    byId(id).setAttribute("aria-disabled", state.position === lastPosition());
  }
  showSentence(roles);
  showInference(step, roles);
  showAgenda(currentStepNumber(), roles);
  showChart(currentStepNumber(), roles);
  follow(step);
}

function stepTo(position) {
  pause();
  show(position);
}

function goalPositions() {
  const isGoal = (number) => items[data.steps[number].conclusion].isGoal;
  return state.tour.steps.flatMap((number, index) => (isGoal(number) ? [index + 1] : []));
}

function nextGoal() {
  const goals = goalPositions();
  if (goals.length) stepTo(goals.find((position) => position > state.position) ?? goals[0]);
}

function pause() {
  clearTimeout(state.timer);
  state.timer = null;
  byId("play").textContent = "Play";
  byId("inference").setAttribute("aria-live", "polite");
}

function play() {
  byId("play").textContent = "Pause";
  byId("inference").setAttribute("aria-live", "off");
  show(state.position === lastPosition() ? 1 : state.position + 1);
  if (state.position === lastPosition()) pause();
  else state.timer = setTimeout(play, Number(byId("speed").value));
}

function chooseTour() {
  state.tour = byId("narrow").checked ? chosenTree().tour : data.tour;
  const derived = new Set(state.tour.steps.map((number) => data.steps[number].conclusion));
  state.tourItems = items.filter((item) => derived.has(item.index));
  const { steps, total } = state.tour;
  const notices = [
    isOneProof() && `Only the steps and items of proof ${chosenTree().rank} are shown.`,
    isCutShort() &&
      `This page holds the first ${count(steps.length)} of ${count(total)} steps and leaves out ` +
        `${count(total - steps.length)}. Scores and trees come from the whole deduction.`,
  ].filter(Boolean);
  byId("notice").textContent = notices.join(" ");
  byId("notice").hidden = !notices.length;
  byId("slider").max = lastPosition();
  byId("goal").setAttribute("aria-disabled", !goalPositions().length);
  buildChart();
  stepTo(0);
  if (state.selected) select(state.selected);
}

// Controls

function setTheme(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  byId("theme").textContent = isDark ? "Light" : "Dark";
}

const BUTTONS = {
  first: () => stepTo(0),
  back: () => stepTo(state.position - 1),
  play: () => (state.timer === null ? play() : pause()),
  forward: () => stepTo(state.position + 1),
  last: () => stepTo(lastPosition()),
  goal: nextGoal,
  theme: () => setTheme(document.documentElement.dataset.theme !== "dark"),
  close: () => select(null),
  enlarge: () => enlarge(!byId("trees-panel").classList.contains("enlarged")),
};

// A presenter's remote control sends Page Up and Page Down.
const KEYS = {
  ArrowLeft: "back",
  ArrowRight: "forward",
  PageUp: "back",
  PageDown: "forward",
  Home: "first",
  End: "last",
  " ": "play",
  g: "goal",
  d: "theme",
  e: "edges",
  p: "narrow",
  t: "enlarge",
};

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "Escape") {
    if (byId("trees-panel").classList.contains("enlarged")) enlarge(false);
    else if (state.selected) select(null);
    return;
  }
  if (event.key === " " && event.target.matches("button, select, [type=checkbox]")) return;
  const control = byId(KEYS[event.key.length === 1 ? event.key.toLowerCase() : event.key]);
  if (!control || control.closest("[hidden]")) return;
  event.preventDefault();
  control.click();
}

function onClick(event) {
  const button = event.target.closest(".item");
  if (button) {
    if (!byId("details").contains(button)) state.opener = button;
    select(items[button.dataset.index]);
  } else if (event.detail) {
    // After a click with the mouse, Space should play, and not press the same button again.
    event.target.closest("button, input")?.blur();
  }
}

function start() {
  items.forEach((item, index) => Object.assign(item, { index, steps: [] }));
  Object.values(data.steps).forEach((step) => items[step.conclusion].steps.push(step));
  const dark = matchMedia("(prefers-color-scheme: dark)");
  setTheme(dark.matches);
  dark.addEventListener("change", () => setTheme(dark.matches));
  for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
  byId("slider").addEventListener("input", (event) => stepTo(event.target.valueAsNumber));
  byId("narrow").addEventListener("change", chooseTour);
  byId("view-choice").addEventListener("change", showTree);
  byId("tree-choice").addEventListener("change", () => {
    showTree();
    if (byId("narrow").checked) chooseTour();
  });
  byId("edges").addEventListener("change", (event) => {
    byId("chart").classList.toggle("with-edges", event.target.checked);
    follow(stepAt(state.position));
  });
  document.addEventListener("keydown", onKey);
  document.addEventListener("click", onClick);
  new ResizeObserver(fitTree).observe(byId("tree"), { box: "border-box" });
  buildSentence();
  buildTrees();
  showTree();
  chooseTour();
}

start();
