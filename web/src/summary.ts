// Parts of a summary that every kind of run shows alike.

import type { Summary } from "./data";
import { html, note, table } from "./dom";
import { bits, figure, percent } from "./format";

export function periodTiles({ periods }: Summary): [string, string][] {
  if (!periods) return [];
  const amount = (value: number): string => (periods.unit === "ebits" ? `${figure(value)} ebits` : bits(value));
  return [[amount(periods.least), `in the worst of ${periods.count} periods; the mean is ${amount(periods.mean)}`]];
}

export function explanation(summary: Summary): HTMLElement[] {
  if (!summary.explain?.limits.length) return [];
  const rows = summary.explain.limits.map((lift) => [
    lift.limit,
    figure(lift.gain_per_slot),
    percent(lift.served_share),
    lift.change,
  ]);
  const headings = ["Limit", `Gain (${summary.asks_for_key ? "key bits" : "ebits"} a slot)`, "Served", "Measured with"];
  return [
    html("h2", {}, "What would help most"),
    note("The run was done again with each limit lifted alone."),
    table("What would help most", headings, rows, 1, 3),
  ];
}
