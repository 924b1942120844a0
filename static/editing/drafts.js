// What has been typed and is not saved yet. It stays in its cell, with its error, until it is saved or discarded.
// The drafts of one batch, such as a new row or a pasted block, are saved together or not at all.

import { cellsIn, find, grid, isNew, keyOf, lines, prepare, rowOf } from "./cells.js";
import { inTurn, post } from "./server.js";

export const drafts = new Map();
let newRows = [];
let serial = 0;

export const newBatch = () => `batch${++serial}`;
export const textOf = (cell) => drafts.get(keyOf(cell))?.text ?? cell.dataset.stored;
export const inRow = (row) => [...drafts.values()].filter((draft) => draft.row === row);

// The stored text that an edit of this cell starts from, by which the server tells a stale page.
export const seenIn = (cell) => drafts.get(keyOf(cell))?.seen ?? cell.dataset.stored;

export function write(cell, text, { batch, seen = seenIn(cell) } = {}) {
  const [key, row] = [keyOf(cell), rowOf(cell)];
  batch ??= drafts.get(key)?.batch ?? (isNew(row) ? inRow(row)[0]?.batch : null) ?? newBatch();
  if (isNew(row) && !text) drafts.delete(key);
  else drafts.set(key, { row, column: cell.dataset.column, label: cell.dataset.label, text, seen, batch });
  paint();
  return batch;
}

export function discard(keys = [...drafts.keys()]) {
  for (const key of keys) drafts.delete(key);
  document.querySelector("#outcome [data-faults]")?.remove();
  paint();
}

export function save(batch) {
  inTurn(async () => {
    const sent = [...drafts].filter(([, draft]) => draft.batch === batch);
    if (!sent.length) return;
    const cells = JSON.stringify(sent.map(([, { row, column, text, seen }]) => [row, column, text, seen]));
    let status;
    const shown = lines().map((line) => line.dataset.row).filter((row) => !isNew(row)).join(" ");
    await post({ intent: "save", cells, shown }, (answer) => (status = answer) === 200 && settle(sent));
    if (status !== 200) markFaults(sent, status);
    paint();
  });
}

function settle(sent) {
  for (const [key, draft] of sent) if (drafts.get(key) === draft) drafts.delete(key);
  newRows = newRows.filter((row) => inRow(row).length || !sent.some(([, draft]) => draft.row === row));
  for (const [key] of sent) if (drafts.has(key)) drafts.get(key).followsOwn = true;
  document.dispatchEvent(new CustomEvent("cells:saved", { detail: sent.map(([key]) => key) }));
}

function markFaults(sent, status) {
  const report = [409, 422].includes(status) && document.querySelector("#outcome [data-faults]");
  if (!report) document.getElementById("outcome").replaceChildren();
  for (const [, draft] of sent) Object.assign(draft, { refused: true, error: "" });
  for (const fault of report ? JSON.parse(report.dataset.faults) : []) {
    const row = String(fault.row);
    const key = `${row} ${fault.column}`;
    const cell = find(key);
    if (!drafts.has(key) && cell && isNew(row)) {
      drafts.set(key, { ...sent[0][1], row, column: fault.column, label: cell.dataset.label, text: "", seen: "" });
    }
    const draft = drafts.get(key);
    if (!draft) continue;
    draft.error = fault.message;
    if (fault.current !== null) {
      draft.seen = fault.current;
      draft.error += " Choose Try again to put yours there, or Escape to keep theirs.";
    }
  }
}

// There is always one blank row at the end.
function addNewRows() {
  const pattern = document.getElementById("new-row");
  if (!pattern) return;
  if (!newRows.length || inRow(newRows.at(-1)).length) newRows.push(`new${++serial}`);
  for (const row of newRows) {
    if (grid().querySelector(`[data-row="${row}"]`)) continue;
    const line = pattern.content.firstElementChild.cloneNode(true);
    line.dataset.row = row;
    prepare(line);
    grid().tBodies[0].append(line);
  }
}

export function paint() {
  addNewRows();
  for (const cell of grid().querySelectorAll(".draft")) if (!drafts.has(keyOf(cell))) show(cell);
  const unseen = [];
  for (const [key, draft] of drafts) {
    const cell = find(key);
    // A cell that was typed in again while it was being saved goes on from what that save stored.
    if (cell && draft.followsOwn) Object.assign(draft, { seen: cell.dataset.stored, followsOwn: false });
    if (cell) show(cell, draft);
    else if (draft.refused) unseen.push(`${draft.label} “${draft.text}”`);
  }
  const refused = [...drafts.values()].filter((draft) => draft.refused).length;
  const notice = document.getElementById("unsaved");
  notice.hidden = !refused;
  notice.firstElementChild.textContent =
    `${refused} ${refused === 1 ? "cell is" : "cells are"} not saved.` +
    (unseen.length ? ` Not on this page: ${unseen.join(", ")}.` : "");
}

export function show(cell, draft = drafts.get(keyOf(cell))) {
  cell.classList.toggle("draft", Boolean(draft));
  cell.ariaInvalid = draft?.error ? "true" : null;
  const text = draft?.text ?? cell.dataset.shown;
  cell.querySelector(".fault")?.remove();
  if (!cell.querySelector(".typing")) cell.textContent = text;
  if (draft?.error) cell.append(Object.assign(document.createElement("span"), { className: "fault", textContent: draft.error }));
}

export function paste(start, block) {
  const batch = newBatch();
  const first = cellsIn(start.parentElement).indexOf(start);
  let line = start.parentElement;
  for (const texts of block.filter((texts) => !isNew(rowOf(start)) || texts.some(Boolean))) {
    const [row, cells] = [line.dataset.row, cellsIn(line).slice(first)];
    for (const draft of isNew(row) ? inRow(row) : []) draft.batch = batch;
    texts.forEach((text, place) => {
      const { column, label } = cells[place].dataset;
      drafts.set(keyOf(cells[place]), { row, column, label, text, seen: seenIn(cells[place]), batch });
    });
    addNewRows();
    line = line.nextElementSibling;
  }
  paint();
  save(batch);
}
