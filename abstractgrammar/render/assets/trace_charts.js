// Lays the chart out as a textbook would. Every item is there from the start, but hidden.

function buildChart() {
  chartButtons.clear();
  ({ triangle: buildTriangle, columns: buildColumns, stack: buildStacks })[data.layout]();
  fitChart();
}

/** Shrink a chart that is too wide for its panel, but not beyond reading. */
function fitChart() {
  const chart = byId("chart");
  chart.style.removeProperty("--scale");
  if (data.layout === "columns") return fitColumns();
  const fit = Math.max((chart.clientWidth - 2) / chart.scrollWidth, leastScale());
  if (chart.scrollWidth > chart.clientWidth) chart.style.setProperty("--scale", fit * 0.98);
}

const leastScale = () => Math.min(1, 10.5 / parseFloat(getComputedStyle(byId("chart")).fontSize));

/** Columns that do not fit side by side even when they are shrunk go on in a further row. */
function fitColumns() {
  const chart = byId("chart");
  const ems = [...chart.children].reduce((sum, column) => sum + parseFloat(column.style.width), 0);
  const fit = (chart.offsetWidth - 20) / (ems * parseFloat(getComputedStyle(chart).fontSize));
  if (fit < 1) chart.style.setProperty("--scale", fit >= leastScale() ? fit : Math.max(0.9, leastScale()));
}

/** A column of at least so many ems, but never so wide that the panel would cut its items off. */
const track = (ems, share) => `minmax(min(${ems}em, 100cqi - 5.5em), ${share}fr)`;

function chartButton(item, form) {
  const button = itemButton(item, form);
  button.hidden = true;
  chartButtons.set(item, button);
  return button;
}

const endOf = (item) => Math.max(0, ...placed(item).map((range) => range[1]));

/** Earley's columns: one for each position, with the items that end there, and their starts. */
function buildColumns() {
  const heads = ["", ...words].map((word, end) => element("div", "column", element("b", "", word), ` ${end}`));
  const cells = heads.map(() => element("div", "cell leftmost"));
  for (const item of state.tourItems) cells[endOf(item)].append(chartButton(item, "origin"));
  // The widths are fixed in advance, so that nothing moves as the items come.
  const pen = document.createElement("canvas").getContext("2d");
  pen.font = `100px ${getComputedStyle(document.body).fontFamily}`;
  const columns = cells.map((cell, end) => {
    let width = 3;
    for (const { textContent, classList } of [heads[end], ...cell.children]) {
      width = Math.max(width, pen.measureText(textContent + (classList.contains("goal") ? " ★" : "")).width / 100);
    }
    const column = element("div", "set", heads[end], cell);
    column.style.width = `${Math.min(width + 1.5, 20)}em`;
    return column;
  });
  byId("chart").replaceChildren(...columns);
}

/** A line for each item: its stack, the words that are still to be read, and what is done next. */
function buildStacks() {
  const actions = new Map(state.tourItems.map((item) => [item.index, item.isGoal ? ["accept"] : []]));
  for (const number of state.tour.steps) {
    for (const index of data.steps[number].premises) actions.get(index)?.push(data.steps[number].action);
  }
  const lines = state.tourItems.map((item) => {
    const rest = element("div", "rest", words.slice(endOf(item)).join(" ") || "ε");
    const action = element("div", "action", actions.get(item.index).join("; ") || "—");
    return element("div", "line", element("div", "held", chartButton(item, "label")), rest, action);
  });
  const heads = ["stack", "remaining input", "action"].map((text) => element("div", "column", text));
  byId("chart").replaceChildren(...heads, ...lines);
}

/** The weight that an item has once the deduction is finished. */
function weightOf(item) {
  const weight = item.kind === "constituent" && item.weights?.[byId("weights").value];
  return weight ? ["\u00a0", element("small", "weight", weight)] : [];
}

/** Lay out the table of CKY: a column for each start, and a row for each number of words. */
function buildTriangle() {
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

  for (const item of state.tourItems) {
    const ranges = placed(item);
    const start = ranges.length ? Math.min(...ranges.map((range) => range[0])) : 0;
    const width = ranges.reduce((sum, range) => sum + range[1] - range[0], 0);
    const isPlain = item.ranges.length === 1 && ranges.length === 1;
    const button = chartButton(item, isPlain ? "label" : "short");
    button.append(...weightOf(item));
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
  // A column in which more items start is wider, and none is so narrow as to break a name.
  const text = columns.map(() => 0);
  const longest = columns.map((column) => column.textContent.length - 1);
  for (const { cell, start } of cells.values()) {
    for (const { textContent } of cell.querySelectorAll(data.isSystem ? ".item" : ":scope > :not(.edge)")) {
      text[start] += textContent.length + 2;
      longest[start] = Math.max(longest[start], ...textContent.split(" ").map((s) => s.length));
    }
  }
  const shares = text.map((size, start) => {
    const wanted = Math.max(size / (1.2 * widths.size), 0.62 * longest[start] + 1.6);
    return Math.max(6.4, Math.min(wanted, 16));
  });
  const tracks = shares.map((share) => track(share, share));
  chart.style.gridTemplateColumns = `max-content ${tracks.join(" ")}`;
  const corner = element("div", "row corner", "width");
  chart.replaceChildren(corner, ...columns, ...rows, ...[...cells.values()].map(({ cell }) => cell));
}
