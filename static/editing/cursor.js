// The active cell, and the field that opens in it. Both outlast the answers that replace the grid during typing.

import { cellAt, cellsIn, find, grid, isNew, keyOf, lines, prepare, rowOf } from "./cells.js";
import { drafts, inRow, paint, save, seenIn, show, textOf, write } from "./drafts.js";

let activeKey = null;
let kept = null;
export let typing = null;

export function focus(cell) {
  cell?.focus({ preventScroll: true });
  cell?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

export function open(cell, { overwrite = false, select = false } = {}) {
  if (typing) return;
  const text = overwrite ? "" : textOf(cell);
  const { column, label } = cell.dataset;
  const field = document.createElement(text.includes("\n") || column === "notes" ? "textarea" : "input");
  Object.assign(field, { className: "typing", value: text, ariaLabel: label, autocomplete: "off" });
  field.setAttribute("aria-describedby", `help-${column}`);
  if (document.getElementById(`values-${column}`)) field.setAttribute("list", `values-${column}`);
  typing = { field, key: keyOf(cell), seen: seenIn(cell), before: textOf(cell), overwrite };
  cell.append(field);
  field.focus();
  if (select && field.matches("input")) field.select();
}

export function close({ keep = true, refocus = true } = {}) {
  if (!typing) return;
  const { field, seen, before } = typing;
  const cell = cellAt(field);
  typing = null;
  if (refocus) cell.focus({ preventScroll: true });
  field.remove();
  if (keep && (field.value !== before || drafts.get(keyOf(cell))?.refused)) enter(cell, field.value, seen);
  else show(cell);
}

// A new row waits until it is left, as it may need several cells.
export function enter(cell, text, seen) {
  const batch = write(cell, text, { seen });
  if (!isNew(rowOf(cell))) save(batch);
}

function onFocus(event) {
  const cell = cellAt(event.target);
  if (!cell) return;
  for (const other of grid().querySelectorAll("td[tabindex='0']")) other.tabIndex = -1;
  cell.tabIndex = 0;
  activeKey = keyOf(cell);
  const help = document.getElementById("cell-help");
  const label = Object.assign(document.createElement("strong"), { textContent: `${cell.dataset.label}. ` });
  help?.replaceChildren(label, document.getElementById(`help-${cell.dataset.column}`).textContent);
}

function onBlur(event) {
  const cell = cellAt(event.target);
  // Going to another window, to look a figure up, is not leaving the cell.
  if (!cell || kept || !document.hasFocus()) return;
  const next = event.relatedTarget && cellAt(event.relatedTarget);
  if (event.target === typing?.field) close({ refocus: false });
  const [draft] = isNew(rowOf(cell)) ? inRow(rowOf(cell)) : [];
  if (draft && next?.parentElement !== cell.parentElement) save(draft.batch);
}

function beforeSwap(event) {
  if (event.detail.target.id !== "rows" || !event.detail.shouldSwap) return;
  const scroll = grid().closest(".scroll");
  const top = event.detail.requestConfig.verb === "post" ? scroll?.scrollTop : 0;
  const hadFocus = Boolean(cellAt(document.activeElement));
  const cell = typing && cellAt(typing.field);
  kept = { hadFocus, top, left: scroll?.scrollLeft, typedIn: cell, caret: typing && [typing.field.selectionStart, typing.field.selectionEnd] };
}

function afterSwap() {
  if (grid().dataset.ready) return;
  grid().dataset.ready = "yes";
  lines().forEach(prepare);
  const { hadFocus, top, left, typedIn, caret } = kept ?? {};
  paint();
  if (typing && !find(typing.key)) {
    // Its row has left the page, so what was being typed joins the cells that are not saved.
    write(typedIn, typing.field.value, { seen: typing.seen });
    Object.assign(drafts.get(typing.key) ?? {}, { refused: true });
    typing = null;
    paint();
  }
  grid().closest(".scroll")?.scrollTo(left, top);
  const cell = (activeKey && find(activeKey)) || cellsIn(lines()[0])[0];
  cell.tabIndex = 0;
  if (typing) {
    if (typing.followsOwn) Object.assign(typing, { seen: cell.dataset.stored, followsOwn: false });
    cell.append(typing.field);
    typing.field.focus();
    typing.field.setSelectionRange(...caret);
  } else if (hadFocus && keyOf(cell) === activeKey) focus(cell);
  // If the active row is gone, further keys must not land in another one.
  else if (hadFocus) Object.assign(grid(), { tabIndex: -1 }).focus({ preventScroll: true });
  kept = null;
}

export function start() {
  document.addEventListener("focusin", onFocus);
  document.addEventListener("focusout", onBlur);
  document.addEventListener("htmx:beforeSwap", beforeSwap);
  document.addEventListener("htmx:afterSwap", afterSwap);
  document.addEventListener("cells:saved", ({ detail }) => typing && (typing.followsOwn = detail.includes(typing.key)));
  afterSwap();
}
