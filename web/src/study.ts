import { type Chart, chartFigure } from "./chart";
import type { Estimate, StudyData } from "./data";
import { html, note, table, warnings } from "./dom";
import { count, figure, timeUnitFor } from "./format";

const MOST_ROWS = 500;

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

/** Charts at one value of every key but `free`, with a menu for each of those. */
function section(
  study: StudyData,
  heading: string,
  free: number,
  estimates: Estimate[],
  chart: (chosen: Estimate[]) => Chart[],
): HTMLElement {
  const menus = study.keys.map(({ values }) =>
    html("select", {}, ...values.map((value) => html("option", { value }, value))),
  );
  const grid = html("div", { class: "grid" });
  const draw = (): void => {
    const charts = chart(
      estimates.filter(({ point }) => point.every((value, key) => key === free || value === menus[key].value)),
    );
    grid.replaceChildren(...(charts.length ? charts.map(chartFigure) : [note("No run finished with these values.")]));
  };
  const controls = html(
    "div",
    { class: "controls" },
    ...study.keys.flatMap(({ name }, key) => (key === free ? [] : [html("label", {}, `${name} `, menus[key])])),
  );
  controls.addEventListener("change", draw);
  draw();
  return html("section", {}, html("h2", {}, heading), controls, grid);
}

function meansTable(study: StudyData): HTMLElement[] {
  const groups = new Map<string, Estimate[]>();
  for (const one of study.means) {
    const key = JSON.stringify([one.variant, one.point]);
    groups.set(key, [...(groups.get(key) ?? []), one]);
  }
  const rows = [...groups.values()].slice(0, MOST_ROWS).map((group) => [
    group[0].variant,
    ...group[0].point,
    ...study.metrics.map(({ name }) => {
      const one = group.find(({ metric }) => metric === name);
      if (!one) return "–";
      const margin = one.high === null ? "" : ` ± ${figure(Number((one.high - one.mean).toPrecision(2)))}`;
      return figure(one.mean) + margin + (one.runs < study.seeds ? ` (${count(one.runs, "run")})` : "");
    }),
  ]);
  const headings = ["Variant", ...study.keys.map(({ name }) => name), ...study.metrics.map(({ label }) => label)];
  return [
    html("h2", {}, "Means"),
    table("Means", headings, rows, 1 + study.keys.length),
    ...(groups.size > MOST_ROWS ? [note(`These are the first ${MOST_ROWS}; means.csv has all.`)] : []),
  ];
}

export function studyReport(study: StudyData): HTMLElement[] {
  const fewer = study.means.some(({ runs }) => runs < study.seeds) ? " (fewer where the table says so)" : "";
  const intervals =
    study.seeds > 1
      ? `Each point is the mean of ${study.seeds} seeds${fewer}, with its 95% interval, drawn as far as the axis allows.`
      : "With one seed there are no intervals.";
  const unit = timeUnitFor(study.series.reduce((latest, one) => Math.max(latest, one.time_s ?? 0), 0));
  const overTime = (chosen: Estimate[]): Chart[] =>
    chartsOf(
      study,
      chosen,
      "over time",
      `Time from the start (${unit.name})`,
      (one) => (one.time_s ?? 0) / unit.seconds,
      false,
    );
  const byKey = study.keys.map(({ name, values }, key) => {
    const numeric = values.every((value) => value.trim() !== "" && Number.isFinite(Number(value)));
    return section(study, `Against ${name}`, key, study.means, (chosen) =>
      chartsOf(
        study,
        chosen,
        `against ${name}`,
        name,
        ({ point }) => (numeric ? Number(point[key]) : point[key]),
        true,
      ),
    );
  });
  const byVariant = (chosen: Estimate[]): Chart[] =>
    chartsOf(study, chosen, "by variant", "Variant", (one) => one.variant, true);
  return [
    html(
      "p",
      { class: "lead" },
      `${count(study.runs, "run")} of ${count(study.variants.length, "variant")}${study.failed ? `; ${study.failed} failed` : ""}. ${intervals}`,
    ),
    ...warnings([...study.failures, ...study.warnings]),
    ...(study.series.length ? [section(study, "Over time", -1, study.series, overTime)] : []),
    ...(study.series_stride > 1 ? [note(`One time in ${study.series_stride} is drawn; series.csv has all.`)] : []),
    ...(byKey.length ? byKey : [section(study, "By variant", -1, study.means, byVariant)]),
    ...meansTable(study),
    note(`Written by quesat ${study.version}.`),
  ];
}
