import { type Chart, chartFigure, type Point } from "./chart";
import type { DesignData, Trial, Winner } from "./data";
import { folded, html, note, table, tiles, warnings } from "./dom";
import { count, figure } from "./format";
import { colour } from "./theme";

const PROOFS = { exhaustive: "Proven", monotone: "Proven, if more never hurts", none: "Best found" };
/** Designs that give less than this share of what is required would flatten the chart, and are left off it. */
const LEAST_SHOWN = 1e-4;

function chartOf(design: DesignData, { metric, label, at_least, at_most }: DesignData["requirements"][0]): Chart {
  const level = at_least ?? at_most ?? 0;
  const highest = Math.max(...design.trials.map(({ metrics }) => metrics[metric] ?? 0));
  const points = (trials: Trial[]): Point[] =>
    trials.flatMap(({ cost, metrics: { [metric]: y } }) =>
      y !== null && y >= LEAST_SHOWN * Math.min(level, highest) ? [{ x: cost, y }] : [],
    );
  const leader = design.best ?? design.nearest ?? design.trials[0];
  const spread = design.best?.spread[metric];
  return {
    title: `${label.replace(/ \(.*/, "")} against cost`,
    xLabel: "Cost",
    yLabel: label,
    marked: true,
    level,
    levelName: "Required",
    lines: [
      { name: "The front", points: points(design.front), colour: colour("edge") },
      {
        name: "Failed",
        points: points(design.trials.filter(({ passes }) => !passes)),
        loose: true,
        colour: colour("edge"),
      },
      {
        name: "Passed",
        points: points(design.trials.filter(({ passes }) => passes)),
        loose: true,
        colour: colour("blue"),
      },
      {
        name: design.best ? "The answer" : "The nearest",
        points: points([leader]).map((point) => ({ ...point, low: spread?.p05, high: spread?.p95 })),
        loose: true,
        colour: colour(design.best ? "green" : "red"),
        large: true,
      },
    ].filter((line) => line.points.length),
  };
}

function trialTable(design: DesignData, label: string, trials: Trial[]): HTMLElement {
  const keys = [...new Set(trials.flatMap(({ settings }) => Object.keys(settings)))];
  const hasSites = trials.some(({ sites }) => sites.length);
  const text = (value: unknown): string => (typeof value === "string" ? value : (JSON.stringify(value) ?? "–"));
  const rows = trials.map((trial) => [
    figure(trial.cost),
    ...design.requirements.map(({ metric }) => (trial.metrics[metric] === null ? "–" : figure(trial.metrics[metric]))),
    trial.passes ? "yes" : "no",
    ...keys.map((key) => text(trial.settings[key])),
    ...(hasSites ? [trial.sites.join(", ") || "none"] : []),
  ]);
  const required = design.requirements.map((requirement) => requirement.label);
  const headings = [
    "Cost",
    ...required,
    "Passes",
    ...keys.map((key) => key.replace(/.*\./, "")),
    ...(hasSites ? ["Sites"] : []),
  ];
  return table(label, headings, rows, 0, 1 + required.length);
}

function assuranceTiles({ chance, margin_db: margin }: Winner): [string, string][] {
  return [
    [`${chance.passed} of ${chance.tried}`, "fresh draws passed"],
    [
      margin === null ? "Any" : `${(Math.floor(10 * margin) / 10).toFixed(1)} dB`,
      "more loss on each ground link can be borne",
    ],
  ];
}

export function designReport(design: DesignData): HTMLElement[] {
  const charts = design.requirements.map((requirement) => chartOf(design, requirement));
  return [
    html("p", { class: "lead" }, design.answer),
    tiles([
      [
        design.best ? figure(design.best.cost) : "None",
        design.best ? "the least cost that passes" : "of the designs tried passes",
      ],
      ...(design.best ? assuranceTiles(design.best) : []),
      [count(design.runs, "run"), `for a grid of ${count(design.designs, "design")}`],
      [PROOFS[design.proof], `its scenario is ${design.best ? "best.toml" : "nearest.toml"}`],
    ]),
    html("p", {}, `${design.assurance} ${design.trust}`),
    ...warnings(design.warnings),
    html("h2", {}, "Cost against performance"),
    html(
      "div",
      { class: charts.length > 1 ? "grid" : "" },
      ...charts.filter(({ lines }) => lines.some(({ points }) => points.length)).map(chartFigure),
    ),
    note(
      "Each point is a design's mean. The bar on the answer holds nine in ten of its fresh draws. Designs that give next to nothing are not drawn.",
    ),
    html("h2", {}, "The front"),
    note("These are the designs tried that no cheaper one matches."),
    trialTable(design, "The front", design.front),
    folded("Every design tried, in order", () => [trialTable(design, "Every design tried", design.trials)]),
    note(`Written by quesat ${design.version}.`),
  ];
}
