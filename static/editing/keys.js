// The keyboard, the mouse and the clipboard, as in a spreadsheet.

import { cellAt, cellsIn, grid, isNew, keyOf, lines, neighbour, parseBlock, rowOf } from "./cells.js";
import { close, enter, focus, open, typing } from "./cursor.js";
import { discard, drafts, inRow, paste, textOf } from "./drafts.js";
import { move, tick } from "./selection.js";
import { undo } from "./server.js";

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
// After a run of Tabs, Enter returns to the column where the run began.
let tabbedFrom = null;
let mayLeave = false;

function onTab(event, cell) {
  close();
  const all = lines().flatMap(cellsIn);
  const next = all[all.indexOf(cell) + (event.shiftKey ? -1 : 1)];
  if (!next || mayLeave) return false;
  tabbedFrom ??= cellsIn(cell.parentElement).indexOf(cell);
  focus(next);
  return true;
}

function onEnter(event, cell) {
  const isFilledNewRow = isNew(rowOf(cell)) && inRow(rowOf(cell)).length && !drafts.get(keyOf(cell))?.error;
  if (!typing && !isFilledNewRow && tabbedFrom === null) return open(cell, { select: true });
  close();
  const place = cellsIn(cell.parentElement).indexOf(cell);
  const column = isNew(rowOf(cell)) ? 0 : (tabbedFrom ?? place);
  tabbedFrom = null;
  focus(neighbour(cell, event.shiftKey ? -1 : 1, column - place));
}

function whileTyping(event, cell) {
  const { field, overwrite } = typing;
  if (event.key === "Escape") close({ keep: false });
  else if (event.key === "Enter" && !(event.shiftKey && field.matches("textarea"))) onEnter(event, cell);
  else if (event.key in ARROWS && leavesField(event.key, field, overwrite)) {
    close();
    focus(neighbour(cell, ...ARROWS[event.key]));
  } else return false;
  return true;
}

// Up and down choose among suggestions; left and right move the caret in text that is being changed.
const leavesField = (key, field, overwrite) => (ARROWS[key][0] ? field.matches("input:not([list])") : overwrite);

function atRest(event, cell) {
  const { key } = event;
  const command = (event.ctrlKey || event.metaKey) && !event.altKey && key.toLowerCase();
  if (key in ARROWS && event.altKey && event.shiftKey) {
    if (ARROWS[key][1]) move([cell.parentElement], key === "ArrowRight" ? "inward" : "outward");
  } else if (key in ARROWS && !event.altKey) focus(neighbour(cell, ...ARROWS[key]));
  else if (key === "Home" || key === "End") {
    const end = key === "Home" ? 0 : -1;
    focus(cellsIn(command ? lines().at(end) : cell.parentElement).at(end));
  } else if (key === "Enter") onEnter(event, cell);
  else if (key === "F2") open(cell);
  else if (key === "Escape") discard([keyOf(cell)]);
  else if (key === "Delete" || key === "Backspace") textOf(cell) && enter(cell, "");
  else if (key === " ") tick(cell.parentElement);
  else if (command === "z") undo();
  else if (command === "d") !cell.matches(".value") && neighbour(cell, -1) && enter(cell, textOf(neighbour(cell, -1)));
  else {
    if (!command && ([...key].length === 1 || key === "Dead" || key === "Process")) open(cell, { overwrite: true });
    return false;
  }
  return true;
}

function onKey(event) {
  const cell = cellAt(event.target);
  if (!cell || event.isComposing || event.key === "Shift") return;
  const handle = event.key === "Tab" ? onTab : typing ? whileTyping : atRest;
  if (handle(event, cell)) event.preventDefault();
  if (event.key in ARROWS && !typing) tabbedFrom = null;
  mayLeave = event.key === "Escape" && handle === atRest;
}

function onPaste(event) {
  const cell = cellAt(event.target);
  if (!cell || typing?.field.matches("textarea")) return;
  const block = parseBlock(event.clipboardData.getData("text/plain"));
  const isOneCell = block.length === 1 && block[0].length === 1;
  if (isOneCell && typing) return;
  event.preventDefault();
  close({ keep: false });
  if (isOneCell) return enter(cell, block[0][0]);
  const lastLine = neighbour(cell, block.length - 1);
  const runsOn = !lastLine || isNew(rowOf(lastLine));
  if (!neighbour(cell, 0, Math.max(...block.map((texts) => texts.length)) - 1) || cell.matches(".value")) {
    say("The block has more columns than there are from this cell on. Nothing was pasted.");
  } else if (runsOn && !isNew(rowOf(cell)) && "continues" in grid().dataset) {
    say("The block runs past the end of this page. Nothing was pasted: paste it page by page, or import the file.");
  } else paste(cell, block);
}

function say(words) {
  const notice = Object.assign(document.createElement("div"), { className: "notice bad", textContent: words });
  document.getElementById("outcome").replaceChildren(notice);
}

export function start() {
  document.addEventListener("keydown", onKey);
  document.addEventListener("paste", onPaste);
  document.addEventListener("copy", (event) => {
    const cell = cellAt(document.activeElement);
    if (!cell || typing || String(getSelection())) return;
    event.clipboardData.setData("text/plain", textOf(cell));
    event.preventDefault();
  });
  // One click only chooses a cell, even the active one, so that typing replaces its text.
  document.addEventListener("click", (event) => {
    const cell = cellAt(event.target);
    [tabbedFrom, mayLeave] = [null, false];
    if (cell?.matches(".value, .new td")) open(cell, { select: true });
  });
  document.addEventListener("dblclick", (event) => cellAt(event.target) && open(cellAt(event.target)));
}
