// The page's state, and the controls that change it.
import { block } from "./blocks.js";
import { notations } from "./card.js";
import { Editor } from "./editor.js";
import { all, byId, showText } from "./elements.js";
import { showExercise, showExerciseState, stateForStudent } from "./exercise.js";
import { drafts, forgetDrafts, keep, keptInTab, linkTo, readLink, shaped } from "./keeping.js";
import { fillMenu } from "./menu.js";
import { notesOf } from "./notes.js";
import { show } from "./results.js";
import { Runner } from "./runner.js";
import { entriesWith, fillWorksheet } from "./worksheet.js";

const PAUSE = 200; // ms after the last key
const STATUS = { loading: "Loading Python…", working: "Working…", ready: "Ready", stopped: "Stopped" };
const SOURCES = ["grammar", "python"];
const NO_EXERCISE = { exercise: "", task: "", pane: "parse" };
// The editors that have colours, each with the field that names its notation.
const COLOURED = { grammar: "notation", python: "", second: "secondNotation", system: "" };

const settings = JSON.parse(byId("settings").textContent);
const { panes } = settings;
const fields = all("[data-field]");
const editors = new Map(all(".editor").map((editor) => [editor.querySelector("textarea").id, new Editor(editor)]));

let state = settings.state;
let draftId = null; // from the first edit on
let isKept = true;
let status, pause;
// How often the visitor has asked to run the Python. It is never stored, and no link carries it.
let run = 0;

const isPython = () => state.source === "python";
const sentenceField = () => (isPython() ? "pythonSentence" : "sentence");

const runner = new Runner(settings.pyodide, {
  onAnswer: showAnswer,
  onFailure: (message) => showText("notice", message),
  onStatus(now, pending) {
    status = now;
    byId("status").textContent = STATUS[now];
    byId("stop").textContent = now === "stopped" ? "Resume" : "Stop";
    byId("stop").setAttribute("aria-disabled", now === "ready");
    for (const topic of Object.keys(panes)) byId(topic).setAttribute("aria-busy", pending.includes(topic));
    // An older answer would pass for that of the work that was ended.
    if (now === "stopped") for (const topic of pending) showAnswer(topic, { remarks: ["Stopped."] });
  },
});

// Questions and answers

function question(topic, names) {
  const first = isPython() ? ["source", "python"] : ["source", "grammar", "notation"];
  const sent = [...first, ...names.map((name) => (name === "sentence" ? sentenceField() : name))];
  const part = Object.fromEntries(sent.map((name) => [name, state[name]]));
  return JSON.stringify({ topic, state: part, run: isPython() ? run : 0 });
}

function ask() {
  clearTimeout(pause);
  const questions = new Map();
  for (const editor of [isPython() ? "python" : "grammar", panes[state.pane].editor]) {
    if (!(editor in COLOURED)) continue;
    const part = { editor, text: state[editor], notation: state[COLOURED[editor]] };
    questions.set(`colours ${editor}`, JSON.stringify({ topic: "colours", state: part }));
  }
  // The verdict and the next words are always in sight. Of the panes, only the open one is asked.
  const needs = { parse: panes.parse.fields, [state.pane]: panes[state.pane].fields, next: ["sentence"] };
  if (state.exercise) needs.exercise = panes.exercise.fields;
  const held = "This Python has not been run. Read it first if it came in a link, then press Run Python.";
  for (const [topic, names] of Object.entries(needs)) {
    if (isPython() && !run) showAnswer(topic, { remarks: [held] });
    else questions.set(topic, question(topic, names));
  }
  runner.want(questions);
}

function showAnswer(topic, answer) {
  const [, coloured] = topic.split(" ");
  if (coloured) {
    if (answer.pieces) editors.get(coloured).colour(answer.pieces);
    if (answer.card) notations.set(coloured, answer.card);
    return;
  }
  if (topic === "exercise") showExercise(answer);
  else if (topic in show) show[topic](answer, state);
  else byId(`${topic}-blocks`).replaceChildren(...(answer.blocks ?? []).map(block));
  if (!(topic in panes)) return;
  for (const name of topic === "parse" ? SOURCES : topic === state.pane ? [panes[topic].editor] : []) {
    editors.get(name)?.mark(answer.error?.editor === name ? answer.error : null);
  }
  byId(`${topic}-notes`).replaceChildren(...notesOf(answer, runner, settings.loadable));
}

// The state

function showState() {
  const assign = (control, value) => control.value === String(value) || (control.value = value);
  for (const control of fields) {
    if (control.type === "checkbox") control.checked = state[control.dataset.field];
    else if (control !== document.activeElement || control.type !== "number") assign(control, state[control.dataset.field]);
  }
  assign(byId("sentence"), state[sentenceField()]);
  for (const source of SOURCES) {
    const isChosen = isPython() === (source === "python");
    byId(`${source}-tab`).setAttribute("aria-selected", isChosen);
    byId(`${source}-panel`).hidden = !isChosen;
  }
  byId("run").hidden = !isPython();
  byId("notation-choice").hidden = isPython();
  for (const tab of all("[data-pane]")) tab.setAttribute("aria-selected", tab.dataset.pane === state.pane);
  for (const part of all("[data-panes]")) part.hidden = !part.dataset.panes.split(" ").includes(state.pane);
  showExerciseState(state);
  fillWorksheet(state.entries);
  const shipped = settings.systems.find(([, text]) => text === state.system);
  byId("system-choice").value = state.system.trim() ? (shipped?.[0] ?? "edited") : "";
  byId("strategy-choice").hidden = Boolean(state.system.trim());
  for (const editor of editors.values()) editor.refresh();
}

function change(changes, delay = 0) {
  const deduction = question("trace", panes.trace.fields);
  state = { ...state, ...changes };
  if (!("place" in changes) && question("trace", panes.trace.fields) !== deduction) state.place = "";
  isKept = keep(state, draftId);
  byId("link").hidden = true;
  showText("notice", isKept ? "" : "This browser will not store your work. Copy a link to keep it.");
  showState();
  clearTimeout(pause);
  pause = setTimeout(ask, delay);
}

function edit(changes) {
  draftId ??= `${Date.now()}-${Math.random().toString(36).slice(2)}`;
  byId("open").value = ""; // so that the same example can be chosen again
  change({ rank: 1, ...changes }, PAUSE);
}

/** Puts other work on the page. What was typed before stays in its draft. */
function replace(given, id = null) {
  if (run) runner.reset(); // whatever that Python did to the worker goes with it
  run = 0;
  draftId = id;
  // Before there were panes, a link showed its comparison and its system at once.
  const usual = given?.comparing ? "comparison" : given?.system ? "trace" : settings.state.pane;
  const pane = Object.hasOwn(panes, given?.pane) ? given.pane : usual;
  runner.forget("trace"); // the same steps may have to open at another place
  runner.forget("exercise");
  showExercise({}); // the last verdict was for another task
  change(shaped({ ...given, pane }, settings.state));
  fillMenu(settings);
}

function runPython() {
  run += 1;
  ask();
}

async function openLink() {
  const fragment = location.hash;
  if (!fragment) return;
  try {
    replace(await readLink(fragment));
    byId("open").value = "";
    // Or a reload would put the link back in place of the edits.
    if (isKept) history.replaceState(null, "", location.pathname + location.search);
  } catch (error) {
    history.replaceState(null, "", location.pathname + location.search);
    showText("notice", error.message);
  }
}

function openChosen() {
  const { value } = byId("open");
  const example = settings.examples.find(({ name }) => name === value);
  const exercise = settings.exercises.find(({ name }) => name === value);
  const draft = drafts().find(({ id }) => `draft:${id}` === value);
  if (example) {
    replace({ ...state, rank: 1, place: "", entries: "", ...(state.exercise && NO_EXERCISE), ...example.state });
    if (example.state.python) runPython(); // our own line, which loads the example
  } else if (exercise) {
    replace(exercise.state);
  } else if (draft) {
    replace(draft.state);
  } else if (value === "forget") {
    if (confirm("Forget all the earlier work that this browser has kept?")) forgetDrafts();
    byId("open").value = "";
    fillMenu(settings);
  }
}

// The controls

const on = (id, type, listener) => byId(id).addEventListener(type, listener);
const onPress = (id, act) => on(id, "click", () => byId(id).getAttribute("aria-disabled") === "true" || act());

for (const control of fields) {
  control.addEventListener("input", () => {
    const { field } = control.dataset;
    if (control.type === "number") {
      if (control.value && control.validity.valid) change({ [field]: control.valueAsNumber }, PAUSE);
    } else if (control.type === "checkbox") change({ [field]: control.checked });
    else (control.type === "textarea" ? edit : change)({ [field]: control.value });
  });
}
on("sentence", "input", () => edit({ [sentenceField()]: byId("sentence").value }));
on("view", "change", () => change({ view: byId("view").value }));
on("open", "change", openChosen);
on("open", "focus", () => fillMenu(settings));
on("system-choice", "change", () => {
  const { value } = byId("system-choice");
  const isTyped = state.system.trim() && !settings.systems.some(([, text]) => text === state.system);
  if (isTyped) draftId = null; // so that its draft stays as it is
  change({ order: "", system: settings.systems.find(([name]) => name === value)?.[1] ?? "" });
});
for (const tab of all("[role=tab]")) {
  const { source, pane } = tab.dataset;
  onPress(tab.id, () => {
    const isFirstComparison = pane === "comparison" && !state.second;
    const second = isFirstComparison ? { second: state.grammar, secondNotation: state.notation } : {};
    change(source ? { source, rank: 1 } : { pane, ...second });
  });
  on(tab.id, "keydown", ({ key }) => {
    const other = { ArrowLeft: tab.previousElementSibling, ArrowRight: tab.nextElementSibling }[key];
    other?.focus();
    other?.click();
  });
}
on("cells", "input", ({ target }) => edit({ entries: entriesWith(target) }));
onPress("clear", () => {
  draftId = null; // the entries stay in their draft
  change({ entries: "" });
});
onPress("run", runPython);
onPress("previous", () => change({ rank: Number(byId("tree").dataset.rank) - 1 }));
onPress("next", () => change({ rank: Number(byId("tree").dataset.rank) + 1 }));
addEventListener("click", ({ target }) => {
  const { sentence } = target.dataset;
  if (sentence === undefined) return;
  if (target.closest("#next-words")) return edit({ [sentenceField()]: sentence });
  draftId = null; // the sentence that was typed stays in its draft
  change({ [sentenceField()]: sentence, rank: 1, ...(state.pane === "generate" && { pane: "parse" }) });
});
addEventListener("message", ({ source, data }) => {
  const isStepper = source && source === byId("steps").firstChild?.contentWindow;
  if (!isStepper || typeof data?.place !== "string" || byId("trace").ariaBusy === "true") return;
  state = { ...state, place: data.place };
  keep(state, draftId);
  byId("link").hidden = true;
});
onPress("stop", () => (status === "stopped" ? ask() : stop()));
onPress("close-task", () => replace({ ...state, ...NO_EXERCISE }));
onPress("task-verdict", () => change({ pane: "exercise" }));
onPress("share", () => share(state, "It carries all that is on this page."));
onPress("share-exercise", () => {
  // Until the form's last change is answered, the link would be for an older exercise.
  if (!runner.hasAnswered("exercise", question("exercise", panes.exercise.fields))) {
    return showText("notice", "The exercise is still being checked. Try again in a moment.");
  }
  if (!state.task.trim()) return showText("notice", "Write the task first.");
  share(stateForStudent(state), "It opens the exercise. A student who decodes it can read your grammar.");
});

async function share(shared, remark) {
  try {
    Object.assign(byId("link"), { value: await linkTo(shared), hidden: false }).select();
  } catch {
    return showText("notice", "This is too much for a link.");
  }
  try {
    await navigator.clipboard.writeText(byId("link").value);
    showText("notice", `The link is copied. ${remark}`);
  } catch {
    showText("notice", `Copy this link. ${remark}`);
  }
}

function stop() {
  clearTimeout(pause);
  runner.stop();
}

addEventListener("keydown", (event) => {
  if (event.key === "Escape" && status === "working") stop();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) (isPython() ? runPython : ask)();
});
addEventListener("hashchange", openLink);
addEventListener("beforeunload", (event) => !isKept && draftId && event.preventDefault());

editors.get("python").indentOnEnter();
byId("system-choice").append(
  new Option("the engine's own", ""),
  ...settings.systems.map(([name]) => new Option(name, name)),
  Object.assign(new Option("your own", "edited"), { disabled: true }),
);
// A draft goes on only in the tab that began it, and only on a reload: a copied tab begins another.
const inTab = keptInTab();
const isReload = performance.getEntriesByType("navigation")[0]?.type === "reload";
replace((inTab ?? drafts()[0])?.state, isReload ? inTab?.id : null);
await openLink();
