// @ts-check
// Draws the profile that the page holds as JSON. Whatever came from the program goes into text nodes only.
"use strict";

/**
 * @typedef {{file: ?string, line: ?number, self_seconds: number} & Record<string, any>} Entry a predicate or a clause
 * @typedef {{row: number, seconds: number, parent: ?Frame, children: Frame[]}} Frame
 */

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const profile = JSON.parse(byId("data").textContent ?? "");
/** @type {Entry[]} */
const rows = profile.predicates;
const COUNTS = rows[0]?.calls === null ? [] : ["calls", "redos", "failures", "choicepoints", "cells"];
const FRAME_HEIGHT = 22;
const NARROWEST_FRAME = 0.001;
const MOST_ROWS = 2000;
const view = { key: "self_seconds", sign: -1, chosen: rows.find((row) => row.file !== null) ?? rows[0] };

/** @type {(tag: string, properties: object, ...children: (Node | string)[]) => HTMLElement} */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @type {(count: number) => string} */
const count = (count) => count.toLocaleString("en");
/** @type {(seconds: number) => string} */
const share = (seconds) => (seconds > 0 ? `${((100 * seconds) / profile.seconds).toFixed(1)}%` : "");
/** @type {(bytes: number) => string} */
const size = (bytes) =>
  bytes < 1024 ? `${bytes} B` : bytes < 2 ** 20 ? `${(bytes / 1024).toFixed(1)} KB` : `${(bytes / 2 ** 20).toFixed(1)} MB`;
/** @type {(entry: Entry) => string} */
const place = (entry) => (entry.file === null ? "" : `${entry.file}:${entry.line}`);
/** @type {(content: Node | string, className?: string) => HTMLElement} */
const cell = (content, className = "") => make("td", { className }, content);

/** @type {(seconds: number) => HTMLElement} */
function shareCell(seconds) {
  const element = cell(share(seconds), "share");
  element.style.setProperty("--share", share(seconds) || "0%");
  element.title = `${seconds.toFixed(3)} s`;
  return element;
}

/** @type {(id: string, headings: HTMLElement[], lines: HTMLElement[]) => void} */
function fill(id, headings, lines) {
  const body = make("tbody", {});
  lines.forEach((line) => body.append(line));
  byId(id).replaceChildren(make("thead", {}, make("tr", {}, ...headings)), body);
}

function drawSummary() {
  document.title = byId("title").textContent = `Profile of ${profile.title}`;
  const peaks = Object.entries(profile.peak_bytes).sort((a, b) => b[1] - a[1]).map(([area, n]) => `${area} ${size(n)}`);
  const { collections, seconds } = profile.collector;
  byId("summary").textContent = [
    `${profile.seconds.toFixed(3)} s in ${count(profile.samples)} samples`,
    `${count(collections)} collections in ${seconds.toFixed(3)} s`,
    `peak ${peaks.join(", ")}`,
  ].join(" \u00b7 ");
  for (const kind of new Set(rows.map((row) => row.kind))) {
    byId("legend").append(make("span", { className: `swatch ${kind}` }, kind.replace("_", " ")));
  }
}

/** @returns {Frame} the root of the call tree, whose frames have their total time */
function callTree() {
  /** @type {Frame} */
  const root = { row: -1, seconds: 0, parent: null, children: [] };
  /** @type {Frame[]} */
  const frames = [];
  for (const [parent, row, seconds] of profile.stacks) {
    frames.push({ row, seconds, parent: parent === null ? root : frames[parent], children: [] });
  }
  for (const frame of frames.reverse()) {
    if (frame.parent) {
      frame.parent.seconds += frame.seconds;
      frame.parent.children.push(frame);
    }
  }
  return root;
}

/** @type {(focus: Frame) => void} */
function drawFlame(focus) {
  const flame = byId("flame");
  let deepest = 0;
  /** @type {(frame: Frame, depth: number, left: number, width: number) => void} */
  const put = (frame, depth, left, width) => {
    const row = rows[frame.row];
    const name = row?.name ?? (frame.seconds > 0 ? "all" : "The run was too short for a sample.");
    const title = `${name}\n${share(frame.seconds)}, ${frame.seconds.toFixed(3)} s\n${row ? place(row) : ""}`;
    const onclick = () => (drawFlame(frame), row && choose(row));
    const box = make("button", { className: row?.kind ?? "system", title, onclick }, `${name}  ${share(frame.seconds)}`);
    Object.assign(box.style, { top: `${depth * FRAME_HEIGHT}px`, left: `${100 * left}%`, width: `${100 * width}%` });
    flame.append(box);
    deepest = Math.max(deepest, depth);
  };
  flame.replaceChildren();
  const above = [];
  for (let frame = focus.parent; frame; frame = frame.parent) above.unshift(frame);
  above.forEach((frame, depth) => put(frame, depth, 0, 1));
  const pending = [{ frame: focus, depth: above.length, left: 0, width: 1 }];
  for (const { frame, depth, left, width } of pending) {
    put(frame, depth, left, width);
    let next = left;
    for (const child of frame.children.sort((a, b) => b.seconds - a.seconds)) {
      const width = child.seconds / focus.seconds;
      if (width >= NARROWEST_FRAME) pending.push({ frame: child, depth: depth + 1, left: next, width });
      next += width;
    }
  }
  flame.style.height = `${(deepest + 1) * FRAME_HEIGHT}px`;
}

function drawPredicates() {
  const headings = ["name", "self_seconds", "total_seconds", ...COUNTS].map((key) => {
    const onclick = () => {
      Object.assign(view, { key, sign: key === view.key ? -view.sign : key === "name" ? 1 : -1 });
      drawPredicates();
    };
    const ariaSort = key !== view.key ? null : view.sign > 0 ? "ascending" : "descending";
    const button = make("button", { onclick }, key.replace("_seconds", ""));
    return make("th", { ariaSort, className: key === "name" ? "text" : "" }, button);
  });
  const wanted = /** @type {HTMLInputElement} */ (byId("filter")).value.toLowerCase();
  const shown = rows.filter((row) => row.name.toLowerCase().includes(wanted));
  shown.sort((a, b) => view.sign * (Number(a[view.key] > b[view.key]) - Number(a[view.key] < b[view.key])));
  const lines = shown.slice(0, MOST_ROWS).map((row) => make(
    "tr",
    { className: row === view.chosen ? "chosen" : "", title: place(row), onclick: () => choose(row) },
    cell(make("button", { className: `swatch ${row.kind}` }, row.name), "text"),
    shareCell(row.self_seconds),
    shareCell(row.total_seconds),
    ...COUNTS.map((key) => cell(row.kind === "system" ? "" : count(row[key]))),
  ));
  if (shown.length > MOST_ROWS) lines.push(make("tr", {}, cell(`${count(shown.length - MOST_ROWS)} more`, "text faint")));
  fill("predicates", headings, lines);
}

/** @type {(chosen: Entry) => void} */
function drawEdges(chosen) {
  byId("chosen").replaceChildren(chosen.name, make("small", {}, place(chosen) || chosen.kind.replace("_", " ")));
  const lists = [["Called by", chosen.callers], ["Calls", chosen.callees]].filter(([, edges]) => edges.length > 0);
  byId("edges").replaceChildren(...lists.map(([heading, edges]) => {
    const line = make("p", {}, heading);
    for (const { name, seconds } of edges) {
      const onclick = () => choose(rows.find((row) => row.name === name) ?? chosen);
      line.append(make("button", { onclick }, name), ` ${share(seconds)} `);
    }
    return line;
  }));
}

/** Shows the chosen row's file, with the counts of the clauses that start on each line.
 * @type {(chosen: Entry) => void} */
function drawSource(chosen) {
  const keys = COUNTS.filter((key) => key === "calls" || key === "failures");
  /** @type {Map<number, Record<string, number>>} */
  const sums = new Map();
  for (const clause of rows.flatMap((row) => row.clauses).filter((clause) => clause.file === chosen.file)) {
    const sum = sums.get(clause.line) ?? {};
    for (const key of ["self_seconds", ...keys]) sum[key] = (sum[key] ?? 0) + clause[key];
    sums.set(clause.line, sum);
  }
  const own = new Set(chosen.clauses.map((/** @type {Entry} */ clause) => clause.line));
  /** @type {string[] | undefined} */
  const text = profile.sources[chosen.file ?? ""]?.trimEnd().split(/\r\n|\r|\n/);
  // An image has no text, and a long file is shown only around the predicate.
  const first = Math.max(1, (chosen.line ?? 1) - MOST_ROWS / 2);
  const numbers = text?.map((_, index) => index + 1).slice(first - 1, first + MOST_ROWS) ?? [...own];
  const lines = numbers.map((number) => make(
    "tr",
    { className: own.has(number) ? "chosen" : "" },
    shareCell(sums.get(number)?.self_seconds ?? 0),
    ...keys.map((key) => cell(sums.has(number) ? count(sums.get(number)?.[key] ?? 0) : "")),
    cell(String(number), "faint"),
    cell(text?.[number - 1] ?? "", "text"),
  ));
  fill("source", ["self", ...keys, "line", ""].map((heading) => make("th", {}, heading)), lines);
  byId("source-pane").hidden = chosen.file === null;
  byId("source-pane").scrollTop = (lines[numbers.indexOf(chosen.line)]?.offsetTop ?? 0) - 120;
}

/** @type {(row: Entry) => void} */
function choose(row) {
  view.chosen = row;
  drawPredicates();
  drawEdges(row);
  drawSource(row);
}

function drawOpcodes() {
  byId("opcodes").hidden = profile.opcodes.length === 0;
  for (const [id, entries] of [["singles", profile.opcodes], ["pairs", profile.opcode_pairs]]) {
    const lines = entries.map((/** @type {Record<string, any>} */ entry) =>
      make("tr", {}, cell(entry.name ?? `${entry.first} > ${entry.second}`, "text"), cell(count(entry.count))));
    fill(id, [make("th", { className: "text" }, "name"), make("th", {}, "count")], lines);
  }
}

drawSummary();
drawFlame(callTree());
drawOpcodes();
if (view.chosen) choose(view.chosen);
byId("filter").oninput = drawPredicates;
