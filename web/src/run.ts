import { type Chart, chartFigure } from "./chart";
import { askedLine, type RunData } from "./data";
import { button, html, note, tiles, warnings } from "./dom";
import { count, duration, figure, percent } from "./format";
import { accumulating, askedBits, extremes, keyTiles } from "./keys";
import { globe, worldMap } from "./map";
import { keyLine, pairViews } from "./pairs";
import { Scene } from "./scene";
import { explanation, periodTiles } from "./summary";
import { overTime, showsRanges } from "./timeline";

function context({ summary, unserved_count: unserved }: RunData): string {
  const alone =
    summary.fibre_alone_per_slot < 1e-4 * summary.planned_per_slot
      ? "Fibre alone would give next to nothing."
      : `Fibre alone would give ${figure(summary.fibre_alone_per_slot)} ebits a slot.`;
  return [
    summary.fibre_only
      ? "This run uses fibre alone."
      : `It has ${count(summary.sky.satellites, "satellite")}. ${alone}`,
    unserved ? `${count(unserved, "pair")} got nothing; the table of pairs tells why.` : "",
    summary.asks_for_key ? summary.trust : "",
  ].join(" ");
}

function keyCharts(run: RunData): HTMLElement[] {
  const { summary } = run;
  if (!summary.asks_for_key || summary.finite_key_bits === 0) return [];
  const pairs = run.pairs.map((_, pair) => keyLine(run, pair));
  const all = pairs[0].bins.map((_, bin) => pairs.reduce((sum, { bins }) => sum + bins[bin], 0));
  const binSeconds = run.slots_per_pair_bin * summary.slot_s;
  const shown = [
    accumulating(
      "Key, pass by pass",
      summary,
      binSeconds,
      [{ name: "Finite key", bins: all }],
      askedBits(summary, summary),
    ),
    accumulating("Key, by pair", summary, binSeconds, extremes(pairs)),
  ].slice(0, pairs.length > 1 ? 2 : 1);
  return [
    html("div", { class: shown.length > 1 ? "grid" : "" }, ...shown.map(chartFigure)),
    note(
      "A finite key exists only once its block has ended. Here each pair's is spread over the times at which it was earned. Where there are many pairs, those with the most and the least are drawn.",
    ),
  ];
}

function keyFigures({ summary }: RunData): HTMLElement {
  const shown: [string, string][] = summary.asks_for_key
    ? keyTiles(summary)
    : [
        [figure(summary.delivered_per_slot), `ebits delivered in a slot of ${figure(summary.slot_s)} s`],
        [percent(summary.served_share), `of the ${figure(summary.asked_per_slot)} ebits asked for are served`],
        [percent(summary.satisfaction), "of the time, a pair's demand is fully planned"],
      ];
  if (summary.asks_for_key) shown.push(...periodTiles(summary));
  if (summary.joint && !summary.fibre_only)
    shown.push([percent(1 - summary.joint.gap), "of the bound for plans that swap as the links are made"]);
  else if (summary.provisioning.lightpaths > 0)
    shown.push([percent(1 - summary.provisioning.gap), "of the bound, on stage one only"]);
  if (summary.fidelity !== null && (summary.fidelity < 1 || summary.asks_for_key))
    shown.push([figure(summary.fidelity), "mean fidelity"]);
  if (!summary.asks_for_key && (summary.fidelity ?? 1) < 1)
    shown.push([figure(summary.key_bits_per_slot), "key bits a slot"]);
  if (summary.sky.implied_aperture_m)
    shown.push([`${summary.sky.implied_aperture_m.toFixed(1)} m`, "telescopes are needed for the lens loss assumed"]);
  return tiles(shown);
}

function timeControls(scene: Scene): HTMLElement {
  const step = scene.run.slots_per_frame;
  const last = Math.floor((scene.run.summary.slots - 1) / step);
  const slider = html("input", { type: "range", min: 0, max: last, value: 0, "aria-label": "Time" });
  const clock = html("output", { "aria-live": "off" });
  const show = (): void => {
    slider.value = String(scene.slot / step);
    slider.setAttribute("aria-valuetext", scene.clock());
    clock.textContent = `${scene.clock()} · ${count(scene.standing.filter((one) => scene.isLit(one)).length, "lightpath")} lit`;
  };
  let timer = 0;
  const advance = (): void => {
    scene.goTo(((scene.slot / step + 1) % (last + 1)) * step);
    timer = window.setTimeout(advance, 80);
  };
  const play = button("Play", () => {
    const playing = play.textContent === "Play";
    play.textContent = playing ? "Pause" : "Play";
    if (playing) advance();
    else clearTimeout(timer);
  });
  slider.addEventListener("input", () => scene.goTo(slider.valueAsNumber * step));
  scene.onChange(show);
  show();
  return html("div", { class: "controls" }, play, slider, clock);
}

function charts(run: RunData): HTMLElement {
  const { series } = run;
  const chart = (title: string, yLabel: string, lines: Parameters<typeof overTime>[4]): Chart =>
    overTime(run, title, yLabel, run.slots_per_bin, lines, [...run.stations.keys()]);
  const all = [
    chart("Ebits, over all pairs", "Ebits a slot", {
      Delivered: { mean: series.delivered.mean },
      Planned: series.planned,
      ...askedLine(run.summary, series.asked.mean),
    }),
    ...(run.summary.asks_for_key
      ? []
      : [chart("Satisfaction", "Pairs fully planned (share)", { Satisfaction: series.satisfaction })]),
  ];
  const ofLenses = [
    chart("Lens use", `Lens sets in use (of ${(run.lens_sets * run.orbits.length).toLocaleString("en")})`, {
      "In use": series.lens_sets,
    }),
    chart("Busy satellites", "Satellites", {
      "Carrying a lightpath": series.busy,
      "No lens set to spare": series.full,
    }),
  ];
  return html(
    "div",
    { class: "grid" },
    ...[...all, ...(run.has_lenses && run.summary.provisioning.lightpaths ? ofLenses : [])].map(chartFigure),
  );
}

export function runReport(run: RunData): HTMLElement[] {
  const scene = new Scene(run);
  const { list, panel } = pairViews(scene);
  const seconds = (slots: number): string => duration(slots * run.summary.slot_s);
  const fibres =
    run.fibres.length < run.fibre_count
      ? ` The map draws ${run.fibres.length} of ${count(run.fibre_count, "fibre")}: the strongest of those whose ends have coordinates.`
      : "";
  const weather =
    !run.summary.fibre_only && run.weather.some((one) => one?.cloud || one?.day)
      ? " The shading and the strips along the top are stronger when more telescopes are under cloud or in daylight."
      : "";
  const pairs = run.pairs.length < run.pair_count ? ` These are the first ${run.pairs.length}; pairs.csv has all.` : "";
  return [
    html("p", { class: "lead" }, run.headline),
    keyFigures(run),
    html("p", {}, context(run)),
    ...warnings(run.summary.warnings),
    ...keyCharts(run),
    ...explanation(run.summary),
    ...(run.summary.fibre_only
      ? [html("h2", {}, "The network"), worldMap(scene), note(fibres)]
      : [
          html("h2", {}, "The sky"),
          timeControls(scene),
          html("div", { class: "sky" }, worldMap(scene), globe(scene)),
          note(
            `The page opens on the busiest moment. The slider moves in steps of ${seconds(run.slots_per_frame)}; lightpaths.csv has every lightpath. Satellites are drawn over the ground, on their mean circular orbits.${fibres}`,
          ),
        ]),
    panel,
    html("h2", {}, "Pairs"),
    note(
      `${run.summary.asks_for_key ? "Key is over the whole run" : "Rates are in ebits a slot"}. Choose a pair to see how its ebits are made, and what limits it.${pairs}`,
    ),
    list,
    html("h2", {}, "Over time"),
    charts(run),
    note(
      `Each point is a mean over ${seconds(run.slots_per_bin)}${showsRanges(run) ? ", and each band runs from the least to the greatest slot in that time" : ""}.${weather} Written by quesat ${run.summary.version}.`,
    ),
  ];
}
