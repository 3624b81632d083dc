// The data and the state that the page's scripts share. A user's words only ever enter the page
// as text nodes; the trees come as SVG that was escaped when the page was written.
"use strict";

const byId = (id) => document.getElementById(id);
// A page may hold two views of one deduction: by the grammar's rules, and by the engine's edges.
const views = ["data", "other-data"].filter(byId).map((id) => JSON.parse(byId(id).textContent));
let [data] = views;
let { items, trees } = data;
const { words } = data;
const PREMISE_ROLES = ["first", "second"];
const MOST_AGENDA_ITEMS = 60;
const MOST_WAYS = 30;
const MOST_WORDS_IN_FULL_TABLE = 40;

// A tour is the list of steps being walked: all of them, or one proof's. Position 0 comes before
// its first step, and the last position after its last.
const state = { tour: null, tourItems: [], position: 0, selected: null, opener: null, timer: null, isWatched: false };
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
