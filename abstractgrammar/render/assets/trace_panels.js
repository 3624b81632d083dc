// Draws one step: the inference, the sentence, the agenda and the chart.

// Items and inferences

function shortRanges(item) {
  if (item.kind === "stack") return element("small", "", `at ${endOf(item)}`);
  const isPrediction = item.kind === "prediction";
  const text = (range) => (isPrediction ? `${range[0]}` : `${range[0]}–${range[1]}`);
  const ranges = item.ranges.map((range) => (range ? text(range) : isPrediction ? "?" : "ε"));
  const parts = ranges.flatMap((range) => [", ", element("span", "", range)]).slice(1);
  return element("small", "", isPrediction && ranges.length ? "at " : "", ...parts);
}

const startOf = (item) => element("small", "", `\u00a0${placed(item)[0][0]}`);

/** An item as a button, written out in full, with short ranges, with its start, or by its label. */
function itemButton(item, form, role = "") {
  // A line may break at a space, but not after the minus of a feature such as -wh.
  const unbroken = (text) => text.split(/( )/).map((word) => (/-./.test(word) ? element("span", "whole", word) : word));
  const label = unbroken(item.label);
  const parts = {
    full: () => unbroken(item.text),
    short: () => [...label, " ", shortRanges(item)],
    origin: () => (placed(item).length === 1 ? [...label, startOf(item)] : parts.short()),
    label: () => label,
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
  const premises = step.premises.map((index, place) => [items[index], PREMISE_ROLES[place % 2]]);
  const given = step.given === null ? [] : [[items[step.given], PREMISE_ROLES[premises.length % 2]]];
  return new Map([...given, ...premises, [items[step.conclusion], "made"]]);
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
    if (data.rejection.length) content.push(element("p", "effect reason", data.rejection.join("\n")));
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
  byId("agenda-size").textContent = count(waiting.length) + (waiting.length ? ", next first" : "");
}

function showChart(now, roles) {
  let size = 0;
  for (const [item, button] of chartButtons) {
    // The table of one proof has no agenda beside it, so a row comes with its step.
    const isIn = data.layout === "stack" && isOneProof() ? item.came <= now : item.left < now;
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
  const premises = [...(step?.premises ?? []), step?.given ?? [], data.layout === "stack" ? (step?.conclusion ?? []) : []].flat().sort((a, b) => a - b);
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
