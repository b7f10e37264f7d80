import { type Chart, chartFigure } from "./chart";
import { askedLine, type RunData } from "./data";
import { button, html, note, table, tiles, warnings } from "./dom";
import { count, duration, figure, percent } from "./format";
import { globe, worldMap } from "./map";
import { pairViews } from "./pairs";
import { Scene } from "./scene";
import { overTime, showsRanges } from "./timeline";

function headline({ summary, pair_count: pairs, unserved_count: unserved }: RunData): string {
  const who = summary.fibre_only
    ? "the fibre delivers"
    : `${count(summary.sky.satellites, "satellite")} ${summary.sky.satellites === 1 ? "delivers" : "deliver"}`;
  const alone =
    summary.fibre_alone_per_slot < 1e-4 * summary.planned_per_slot
      ? "Fibre alone would give next to nothing."
      : `Fibre alone would give ${figure(summary.fibre_alone_per_slot)} a slot.`;
  return [
    `Over ${duration(summary.slots * summary.slot_s)}, ${who} ${figure(summary.delivered_per_slot)} ebits a slot to ${count(pairs, "pair")} of stations.`,
    summary.asked_per_slot > 0 ? `That serves ${percent(summary.served_share)} of their demand.` : "",
    summary.fibre_only ? "" : alone,
    unserved ? `${count(unserved, "pair")} got nothing; the table of pairs tells why.` : "",
  ].join(" ");
}

function explanation({ summary }: RunData): HTMLElement[] {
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

function keyFigures({ summary }: RunData): HTMLElement {
  const shown: [string, string][] = [
    [figure(summary.delivered_per_slot), `ebits delivered in a slot of ${figure(summary.slot_s)} s`],
    [
      percent(summary.served_share),
      `of the ${figure(summary.asked_per_slot)} ${summary.asks_for_key ? "key bits" : "ebits"} asked for are served`,
    ],
    [percent(summary.satisfaction), "of the time, a pair's demand is fully planned"],
  ];
  if (summary.joint && !summary.fibre_only)
    shown.push([percent(1 - summary.joint.gap), "of the bound for plans that swap as the links are made"]);
  else if (summary.provisioning.lightpaths > 0)
    shown.push([percent(1 - summary.provisioning.gap), "of the bound, on stage one only"]);
  if (summary.fidelity !== null && (summary.fidelity < 1 || summary.asks_for_key))
    shown.push([figure(summary.fidelity), "mean fidelity"], [figure(summary.key_bits_per_slot), "key bits a slot"]);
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
    chart("Satisfaction", "Pairs fully planned (share)", { Satisfaction: series.satisfaction }),
    chart("Lens use", `Lens sets in use (of ${(run.lens_sets * run.orbits.length).toLocaleString("en")})`, {
      "In use": series.lens_sets,
    }),
    chart("Busy satellites", "Satellites", {
      "Carrying a lightpath": series.busy,
      "No lens set to spare": series.full,
    }),
  ];
  return html("div", { class: "grid" }, ...all.slice(0, run.summary.provisioning.lightpaths ? 4 : 2).map(chartFigure));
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
    html("p", { class: "lead" }, headline(run)),
    keyFigures(run),
    ...warnings(run.summary.warnings),
    ...explanation(run),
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
    note(`Rates are in ebits a slot. Choose a pair to see how its ebits are made, and what limits it.${pairs}`),
    list,
    html("h2", {}, "Over time"),
    charts(run),
    note(
      `Each point is a mean over ${seconds(run.slots_per_bin)}${showsRanges(run) ? ", and each band runs from the least to the greatest slot in that time" : ""}.${weather} Written by quesat ${run.summary.version}.`,
    ),
  ];
}
