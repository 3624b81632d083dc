// Makes the page respond. It comes last, since it starts everything.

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
  tellPlace();
}

// A page that holds this one in a frame, as the playground does, may keep the place and restore it.

function tellPlace() {
  const choices = [byId("grain").selectedIndex, Math.max(0, byId("tree-choice").selectedIndex)];
  if (state.isWatched) parent.postMessage({ place: [state.position, ...choices, Number(byId("narrow").checked)].join() }, "*");
}

function restorePlace({ source, data: message }) {
  if (source !== parent || typeof message?.place !== "string") return;
  if (/^\d+,\d+,\d+,[01]$/.test(message.place)) {
    const [position, grain, tree, narrow] = message.place.split(",").map(Number);
    byId("grain").selectedIndex = Math.min(grain, views.length - 1);
    byId("tree-choice").selectedIndex = Math.min(tree, trees.length - 1);
    byId("narrow").checked = narrow && !byId("narrowing").hidden;
    chooseView();
    showTree();
    stepTo(position);
  }
  state.isWatched = true;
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
  document.body.classList.toggle("one-proof", isOneProof());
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
  "show-trees": () => enlarge(true),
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

function chooseView() {
  if (state.selected) select(null);
  data = views[byId("grain").selectedIndex];
  ({ items, trees } = data);
  items.forEach((item, index) => Object.assign(item, { index, steps: [] }));
  Object.values(data.steps).forEach((step) => items[step.conclusion].steps.push(step));
  byId("edge-choice").hidden = data.isSystem || (views.length > 1 && data === views[0]);
  chooseTour();
}

function start() {
  document.body.classList.add(data.layout);
  byId("chart").classList.toggle("with-edges", data.isSystem);
  byId("grain").addEventListener("change", chooseView);
  const dark = matchMedia("(prefers-color-scheme: dark)");
  setTheme(dark.matches);
  dark.addEventListener("change", () => setTheme(dark.matches));
  for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
  byId("slider").addEventListener("input", (event) => stepTo(event.target.valueAsNumber));
  byId("narrow").addEventListener("change", chooseTour);
  byId("view-choice").addEventListener("change", showTree);
  byId("weights").hidden = !data.isWeighted || data.layout !== "triangle";
  byId("weights").addEventListener("change", () => {
    buildChart();
    show(state.position);
  });
  addEventListener("message", restorePlace);
  byId("tree-choice").addEventListener("change", () => {
    showTree();
    if (byId("narrow").checked) chooseTour();
    else tellPlace();
  });
  byId("edges").addEventListener("change", (event) => {
    byId("chart").classList.toggle("with-edges", event.target.checked);
    follow(stepAt(state.position));
  });
  document.addEventListener("keydown", onKey);
  document.addEventListener("click", onClick);
  new ResizeObserver(fitTree).observe(byId("tree"), { box: "border-box" });
  new ResizeObserver(fitChart).observe(byId("chart-panel"));
  buildSentence();
  buildTrees();
  showTree();
  // Most stacks are dead ends. A textbook shows the table of one proof.
  const isTable = data.layout === "stack" && trees.length > 0;
  byId("narrow").checked = isTable && data.rank === null;
  chooseView();
  if (isTable) stepTo(lastPosition());
}

start();
