import { budgetFigures } from "./budget";
import { chartFigure } from "./chart";
import { askedLine, type PairSummary, type RunData, type Summary } from "./data";
import { button, html, note, table, tiles } from "./dom";
import { Figure } from "./figure";
import { bits, count, duration, figure, percent } from "./format";
import { accumulating, askedBits, type KeyLine } from "./keys";
import type { Scene } from "./scene";
import { overTime } from "./timeline";
import { drawWays, wayRows } from "./tree";

const LIMITS: Record<PairSummary["cause"], string> = {
  cloud: "Limited by cloud, which covers one of its ends for much of the time.",
  daylight: "Limited by daylight, which closes or blinds one of its ends for much of the time.",
  contention: "Limited by contention: the passes or links that it needs go to other pairs.",
  block: "Limited by its blocks, which are too short for a finite key.",
  demand: "Limited by demand: the plan gives it all that it asks for.",
  memory: "Limited by memory: many of its ebits are dropped, or fade, before they arrive.",
  fidelity: "Limited by fidelity: its links are too noisy, or no source reaches the floor.",
  coverage:
    "Limited by coverage: for much of the time, cloud, daylight or the lack of a route keeps its two ends apart.",
  lenses: "Limited by lenses: the satellites that it needs have too few to spare.",
  loss: "Limited by loss: too little light survives on its links.",
};

type Column = [heading: string, cell: (pair: PairSummary) => string];

function columnsOf(summary: Summary): Column[] {
  const served: Column = ["Served", (pair) => percent(pair.served_share)];
  const fidelity: Column = ["Fidelity", (pair) => (pair.fidelity === null ? "–" : figure(pair.fidelity))];
  const key: Column = ["Finite key", (pair) => bits(pair.finite_key_bits)];
  if (summary.asks_for_key) {
    return [
      ["Asked", (pair) => bits(askedBits(summary, pair))],
      ["Long key", (pair) => bits(pair.key_bits_per_slot * summary.slots)],
      key,
      served,
      fidelity,
    ];
  }
  const alone: Column = ["Fibre alone", (pair) => figure(pair.fibre_alone_per_slot)];
  const keyRate: Column = ["Key bits", (pair) => figure(pair.key_bits_per_slot)];
  return [
    ["Asked", (pair) => figure(pair.asked_per_slot)],
    ["Planned", (pair) => figure(pair.planned_per_slot)],
    ["Delivered", (pair) => figure(pair.delivered_per_slot)],
    ...(summary.fibre_only ? [] : [alone]),
    served,
    ...((summary.fidelity ?? 1) < 1 ? [fidelity, keyRate, key] : []),
  ];
}

/** Its finite key, shared among the bins as the plan's key was. */
export function keyLine(run: RunData, index: number): KeyLine {
  const { from, to, finite_key_bits: finite } = run.summary.pairs[index];
  const { key } = run.pairs[index];
  const planned = key.reduce((sum, one) => sum + one, 0);
  return { name: `${from} – ${to}`, bins: key.map((one) => (planned > 0 ? (finite * one) / planned : 0)) };
}

/** Returns the function that brings it up to the scene's time. */
function showPair(scene: Scene, index: number, panel: HTMLElement): () => void {
  const { run } = scene;
  const summary = run.summary.pairs[index];
  const detail = run.pairs[index];
  const snapshot = (): number => Math.floor(scene.slot / run.slots_per_pair_bin);

  const when = (): string => {
    const first = snapshot() * run.slots_per_pair_bin;
    const middle = first + Math.floor(Math.min(run.slots_per_pair_bin, run.summary.slots - first) / 2);
    return `${duration(middle * run.summary.slot_s)} from the start`;
  };
  const trees = new Figure(
    "Its swap trees",
    (width) => drawWays(scene.ways(), run, when(), width),
    () => wayRows(scene.ways(), run),
  );
  const lightpaths = html("div");
  const budgets = budgetFigures(run, index);
  const gains = (run.summary.explain?.pairs[index].limits ?? [])
    .filter(({ gain_per_slot: gain }) => gain > 0)
    .map(({ limit, gain_per_slot: gain }) => `${limit} +${figure(gain)}`);
  panel.replaceChildren(
    html("h2", {}, `${summary.from} – ${summary.to}`),
    html(
      "p",
      {},
      LIMITS[summary.cause],
      summary.reason ? ` It got nothing, because ${summary.reason.replace(/^no lightpath: /, "")}.` : "",
      gains.length ? ` Its gain a slot with each limit lifted: ${gains.join(", ")}.` : "",
    ),
    tiles([
      [figure(summary.delivered_per_slot), "ebits delivered a slot"],
      [summary.fidelity === null ? "–" : figure(summary.fidelity), "mean fidelity"],
      [figure(summary.key_bits_per_slot), "key bits a slot"],
      [bits(summary.finite_key_bits), "of finite key from the run"],
    ]),
    html(
      "div",
      { class: "grid" },
      ...(run.summary.asks_for_key && summary.finite_key_bits > 0
        ? [
            chartFigure(
              accumulating(
                "Its key",
                run.summary,
                run.slots_per_pair_bin * run.summary.slot_s,
                [keyLine(run, index)],
                askedBits(run.summary, summary),
              ),
            ),
          ]
        : []),
      chartFigure(
        overTime(
          run,
          "Its rate",
          "Ebits a slot",
          run.slots_per_pair_bin,
          {
            Planned: { mean: detail.planned },
            ...askedLine(run.summary, detail.asked),
          },
          detail.telescopes,
        ),
      ),
      trees.element,
      ...budgets,
    ),
    ...(budgets.length
      ? [
          note(
            "Each loss is a mean over the run's lightpaths between two stations, weighted by the light that they carry.",
          ),
        ]
      : []),
    lightpaths,
  );
  return () => {
    trees.redraw();
    if (run.summary.fibre_only) return;
    const rows = scene.standing
      .filter((one) => scene.isChosen(one))
      .map((one) => [
        scene.isLit(one) ? "Lit" : "Dark",
        figure(one[4]),
        `${run.stations[one[0]].name} → ${run.stations[one[1]].name}`,
        one[6].map((satellite) => run.satellite_names[satellite]).join(" → "),
      ]);
    lightpaths.replaceChildren(
      note(`It has ${count(rows.length, "lightpath")} at ${scene.clock()}.`),
      ...(rows.length ? [table("Its lightpaths", ["State", "Survival", "Stations", "Satellites"], rows, 1, 2)] : []),
    );
  };
}

/** The table of pairs, and the panel that shows the one chosen. */
export function pairViews(scene: Scene): { list: HTMLElement; panel: HTMLElement } {
  const { pairs } = scene.run.summary;
  const panel = html("section", { id: "pair" });
  let update = (): void => {};
  const buttons = pairs.map((pair, index) =>
    button(
      `${pair.from} – ${pair.to}`,
      () => {
        const chosen = scene.pair === index ? null : index;
        for (const [i, other] of buttons.entries()) other.setAttribute("aria-pressed", String(i === chosen));
        panel.replaceChildren();
        update = chosen === null ? () => {} : showPair(scene, index, panel);
        scene.choose(chosen);
        panel.scrollIntoView({ block: "nearest" });
      },
      { "aria-pressed": "false" },
    ),
  );
  scene.onChange(() => update());
  const columns = columnsOf(scene.run.summary);
  const rows = pairs.map((pair, index) => [
    buttons[index],
    ...columns.map(([, cell]) => cell(pair)),
    pair.reason ? `${pair.cause} (got nothing)` : pair.cause,
  ]);
  const headings = ["Pair", ...columns.map(([heading]) => heading), "Limited by"];
  return { list: table("Pairs", headings, rows, 1, headings.length - 1), panel };
}
