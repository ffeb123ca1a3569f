/** The numbers behind the plots, as CSV. */

import { histories, lab, scene, written } from "../state/store";

type Cell = string | number | null;

/** A spreadsheet takes a cell for text if it starts with an apostrophe, where it would otherwise see a formula. */
function cellOf(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = /^\s*[=+\-@]/.test(cell) ? `'${cell}` : cell;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvOf(rows: Cell[][]): string {
  return rows.map((row) => `${row.map(cellOf).join(",")}\n`).join("");
}

/** One run's history as the command line writes it, or a comparison's with each row's panel, its title and its link. */
export async function plotData(): Promise<Uint8Array | string> {
  const { panels = [], columns = [] } = scene.value ?? {};
  if (panels.length === 0) return lab.history("csv");
  const rows = histories.value.flatMap((own, panel) => {
    const [title = "", link = ""] = panels[panel] ?? [];
    return own.map((row, place) => [panel + 1, ...written(row), title, place === 0 ? link : null]);
  });
  return csvOf([["panel", ...columns, "title", "link"], ...rows]);
}
