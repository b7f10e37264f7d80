import { type Chart, chartFigure } from "./chart";
import type { Estimate, PairMeans, StudyData } from "./data";
import { folded, html, note, table, warnings } from "./dom";
import { bits, count, figure, percent, timeUnitFor } from "./format";

const MOST_ROWS = 500;
const MOST_EFFECTS_DRAWN = 4;
const MAIN_METRICS = {
  key: ["served_share", "finite_key_bits", "worst_pair_finite_key_bits"],
  ebits: ["throughput", "satisfaction", "served_share", "delivered_per_slot"],
};

/** A chart for each metric that has values, with a line for each variant. */
function chartsOf(
  study: StudyData,
  estimates: Estimate[],
  against: string,
  xLabel: string,
  x: (estimate: Estimate) => number | string,
  marked: boolean,
): Chart[] {
  return study.metrics.flatMap(({ name, label }) => {
    const lines = study.variants.map((variant) => ({
      name: variant,
      points: estimates
        .filter((one) => one.metric === name && one.variant === variant)
        .map((one) => ({ x: x(one), y: one.mean, low: one.low, high: one.high }))
        .sort((a, b) => (typeof a.x === "number" && typeof b.x === "number" ? a.x - b.x : 0)),
    }));
    return lines.some((line) => line.points.length)
      ? [{ title: `${label.replace(/ \(.*/, "")} ${against}`, xLabel, yLabel: label, lines, marked }]
      : [];
  });
}

/** What `show` makes of the rows at one value of every key but `free`, with a menu for each of those. */
function section<Row extends { point: string[] }>(
  study: StudyData,
  free: number,
  rows: Row[],
  show: (chosen: Row[]) => HTMLElement[],
): HTMLElement {
  const menus = study.keys.map(({ values }) =>
    html("select", {}, ...values.map((value) => html("option", { value }, value))),
  );
  const body = html("div");
  const draw = (): void => {
    const chosen = rows.filter(({ point }) => point.every((value, key) => key === free || value === menus[key].value));
    body.replaceChildren(...(chosen.length ? show(chosen) : [note("No run finished with these values.")]));
  };
  const controls = html(
    "div",
    { class: "controls" },
    ...study.keys.flatMap(({ name }, key) => (key === free ? [] : [html("label", {}, `${name} `, menus[key])])),
  );
  controls.addEventListener("change", draw);
  draw();
  return html("section", {}, controls, body);
}

function meansTable(study: StudyData, metrics: StudyData["metrics"]): HTMLElement[] {
  const groups = new Map<string, Estimate[]>();
  for (const one of study.means) {
    const key = JSON.stringify([one.variant, one.point]);
    groups.set(key, [...(groups.get(key) ?? []), one]);
  }
  const rows = [...groups.values()].slice(0, MOST_ROWS).map((group) => [
    group[0].variant,
    ...group[0].point,
    ...metrics.map(({ name }) => {
      const one = group.find(({ metric }) => metric === name);
      if (!one) return "–";
      const margin = one.high === null ? "" : ` ± ${figure(Number((one.high - one.mean).toPrecision(2)))}`;
      return figure(one.mean) + margin + (one.runs < study.seeds ? ` (${count(one.runs, "run")})` : "");
    }),
  ]);
  const headings = ["Variant", ...study.keys.map(({ name }) => name), ...metrics.map(({ label }) => label)];
  return [
    table("Means", headings, rows, 1 + study.keys.length),
    ...(groups.size > MOST_ROWS ? [note(`These are the first ${MOST_ROWS}; means.csv has all.`)] : []),
  ];
}

function pairTable(study: StudyData, pairs: PairMeans[]): HTMLElement[] {
  const hasQuality = study.metrics.some(({ name }) => name === "fidelity");
  const rows = [...pairs]
    .sort((a, b) => a.served_share - b.served_share)
    .map((pair) => [
      `${pair.from} – ${pair.to}`,
      pair.variant,
      study.asks_for_key ? bits(pair.finite_key_bits) : figure(pair.delivered_per_slot),
      percent(pair.served_share),
      ...(hasQuality
        ? [pair.fidelity === undefined ? "–" : figure(pair.fidelity), figure(pair.key_bits_per_slot)]
        : []),
      String(pair.runs),
    ]);
  const headings = [
    "Pair",
    "Variant",
    study.asks_for_key ? "Finite key" : "Delivered",
    "Served",
    ...(hasQuality ? ["Fidelity", "Key bits"] : []),
    "Runs",
  ];
  return [
    table("Pairs", headings, rows, 2),
    note("The worst served come first. pair_means.csv has every pair, with intervals."),
  ];
}

const gridOf = (charts: Chart[]): HTMLElement[] => [html("div", { class: "grid" }, ...charts.map(chartFigure))];

function chartsAgainst(study: StudyData, key: number, chosen: Estimate[]): Chart[] {
  if (key < 0) return chartsOf(study, chosen, "by variant", "Variant", (one) => one.variant, true);
  const { name, values } = study.keys[key];
  const numeric = values.every((value) => value.trim() !== "" && Number.isFinite(Number(value)));
  return chartsOf(
    study,
    chosen,
    `against ${name}`,
    name,
    ({ point }) => (numeric ? Number(point[key]) : point[key]),
    true,
  );
}

/** For each of the largest effects, its metric against its key, as a mean over the values of the other keys. */
function effectCharts(study: StudyData): Chart[] {
  return study.effects.slice(0, MOST_EFFECTS_DRAWN).flatMap((effect) => {
    const key = study.keys.findIndex(({ name }) => name === effect.key);
    const groups = new Map<string, Estimate[]>();
    for (const one of study.means.filter(({ metric }) => metric === effect.metric)) {
      const id = JSON.stringify([one.variant, one.point[key]]);
      groups.set(id, [...(groups.get(id) ?? []), one]);
    }
    // The mean of several intervals' ends is no narrower than the interval of their mean.
    const merged = [...groups.values()].map((group) => {
      const meanOf = (end: "mean" | "low" | "high"): number =>
        group.reduce((sum, one) => sum + (one[end] ?? one.mean), 0) / group.length;
      return {
        ...group[0],
        mean: meanOf("mean"),
        ...(study.seeds > 1 ? { low: meanOf("low"), high: meanOf("high") } : {}),
      };
    });
    return chartsAgainst(study, key, merged).map((chart) => ({ ...chart, title: `Overall: ${chart.title}` }));
  });
}

/** What the seeds' draws do to what the runs ask for. */
function spreadSection(study: StudyData): HTMLElement[] {
  if (!study.varied.length || study.seeds < 2) return [];
  const spreads = study.means
    .filter(({ metric }) => metric === (study.asks_for_key ? "finite_key_bits" : "delivered_per_slot"))
    .map((one) => ({ ...one, mean: one.p50 ?? one.mean, low: one.p05 ?? null, high: one.p95 ?? null }));
  const key = study.keys.length ? 0 : -1;
  const charts = (chosen: Estimate[]): Chart[] =>
    chartsAgainst(study, key, chosen).map((chart) => ({ ...chart, title: `Spread: ${chart.title}` }));
  return [
    html("h2", {}, "From one draw to the next"),
    html("ol", { class: "effects" }, ...study.uncertainties.map(({ sentence }) => html("li", {}, sentence))),
    section(study, key, spreads, (chosen) => gridOf(charts(chosen))),
    note(`Each seed draws ${study.varied.join(", ")}. A point is the median, and its bar holds nine seeds in ten.`),
  ];
}

export function studyReport(study: StudyData): HTMLElement[] {
  const fewer = study.means.some(({ runs }) => runs < study.seeds) ? " (fewer where the table says so)" : "";
  const intervals =
    study.seeds > 1
      ? `Each point is the mean of ${study.seeds} seeds${fewer}, with its 95% interval, drawn as far as the axis allows.`
      : "With one seed there are no intervals.";
  const unit = timeUnitFor(study.series.points.reduce((latest, one) => Math.max(latest, one.time_s ?? 0), 0));
  const overTime = (chosen: Estimate[]): Chart[] =>
    chartsOf(
      study,
      chosen,
      "over time",
      `Time from the start (${unit.name})`,
      (one) => (one.time_s ?? 0) / unit.seconds,
      false,
    );
  const merged = study.series.steps_merged;
  return [
    html(
      "p",
      { class: "lead" },
      `${study.effects[0]?.sentence ?? ""} The study has ${count(study.runs, "run")} of ${count(study.variants.length, "variant")}${study.failed ? `; ${study.failed} failed` : ""}.`,
    ),
    html("p", {}, study.asks_for_key ? `${intervals} ${study.trust}` : intervals),
    ...warnings([...study.failures, ...study.warnings]),
    ...(study.effects.length
      ? [
          html("h2", {}, "What changed most"),
          html("ol", { class: "effects" }, ...study.effects.map(({ sentence }) => html("li", {}, sentence))),
          ...gridOf(effectCharts(study)),
          ...(study.keys.length > 1
            ? [note("Each point, and each end of its interval, is a mean over all the values of the other keys.")]
            : []),
        ]
      : []),
    ...spreadSection(study),
    ...(study.series.points.length
      ? [
          folded("Over time", () => [
            section(study, -1, study.series.points, (chosen) => gridOf(overTime(chosen))),
            ...(merged > 1
              ? [note(`Each point is the mean of ${merged} steps, and the band is their range; series.csv has all.`)]
              : []),
          ]),
        ]
      : []),
    ...(study.keys.length ? [...study.keys.keys()] : [-1]).map((key) =>
      folded(key < 0 ? "Every metric by variant" : `Every metric against ${study.keys[key].name}`, () => [
        section(study, key, study.means, (chosen) => gridOf(chartsAgainst(study, key, chosen))),
      ]),
    ),
    folded("By pair", () => [section(study, -1, study.pairs, (chosen) => pairTable(study, chosen))]),
    html("h2", {}, "Means"),
    ...meansTable(
      study,
      study.metrics.filter(({ name }) => MAIN_METRICS[study.asks_for_key ? "key" : "ebits"].includes(name)),
    ),
    folded("The means of every metric", () => meansTable(study, study.metrics)),
    note(`Written by quesat ${study.version}.`),
  ];
}
