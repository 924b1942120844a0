// Finding the grid's cells. Every answer of the server replaces them, so they are remembered by row and column.

export const grid = () => document.querySelector("#rows [role=grid]");
export const cellAt = (target) => target.closest?.("[role=grid] td[data-column]");
export const rowOf = (cell) => cell.parentElement.dataset.row;
export const keyOf = (cell) => `${rowOf(cell)} ${cell.dataset.column}`;
export const isNew = (row) => row.startsWith("new");
export const cellsIn = (line) => [...line.querySelectorAll("td[data-column]")];
export const lines = () => [...grid().querySelectorAll("tr[data-row]")];

export function find(key) {
  const [row, column] = key.split(" ");
  return grid().querySelector(`[data-row="${row}"] > [data-column="${column}"]`);
}

export function neighbour(cell, down, right = 0) {
  const all = lines();
  const line = all[all.indexOf(cell.parentElement) + down];
  return line && cellsIn(line)[cellsIn(cell.parentElement).indexOf(cell) + right];
}

// The server names the columns once, in the pattern of a new row.
export function prepare(line) {
  const pattern = document.getElementById("new-row")?.content.querySelectorAll("td");
  line.querySelectorAll(pattern ? "td" : "td[data-column]").forEach((cell, place) => {
    const { column, label } = (pattern?.[place] ?? cell).dataset;
    // A figure with endless digits reads short, but is edited and copied whole.
    Object.assign(cell.dataset, { column, label, shown: cell.textContent, stored: cell.dataset.exact ?? cell.textContent });
    cell.tabIndex = -1;
  });
}

// Spreadsheets copy with tabs between cells, and quotes around a cell that holds a tab or a line end.
export function parseBlock(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(cell)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}
