import { chartFigure } from "./chart";
import type { TrustedData } from "./data";
import { html, note, table, tiles, warnings } from "./dom";
import { bits, duration, percent } from "./format";
import { accumulating, askedBits, extremes, keyTiles } from "./keys";
import { explanation, periodTiles } from "./summary";

function charts(run: TrustedData): HTMLElement {
  const { summary } = run;
  const pairs = run.received_by_pair.map((bins, at) => ({
    name: `${summary.pairs[at].from} – ${summary.pairs[at].to}`,
    bins,
  }));
  const stations = run.stations.filter(({ made }) => made.length).map(({ name, made }) => ({ name, bins: made }));
  const fallsDueOften = run.asked.filter((asked) => asked > 0).length > 1;
  const shown = [
    accumulating("Key made with each station, pass by pass", summary, run.bin_s, extremes(stations)),
    ...(fallsDueOften
      ? [
          accumulating(
            "Key received",
            summary,
            run.bin_s,
            [{ name: "Received", bins: run.received }],
            askedBits(summary, summary),
          ),
          accumulating("Key received, by pair", summary, run.bin_s, extremes(pairs)),
        ].slice(0, pairs.length > 1 ? 2 : 1)
      : []),
  ];
  return html("div", { class: shown.length > 1 ? "grid" : "" }, ...shown.map(chartFigure));
}

export function trustedReport(run: TrustedData): HTMLElement[] {
  const { summary } = run;
  const ledger = summary.key_ledger;
  const runSeconds = summary.slots * summary.slot_s;
  const pairs = summary.pairs.map((pair) => [
    `${pair.from} – ${pair.to}`,
    bits(askedBits(summary, pair)),
    bits(pair.finite_key_bits),
    percent(pair.served_share),
    pair.reason ?? pair.cause,
  ]);
  const stations = run.stations.map((station) => [
    station.name,
    station.contacts.toLocaleString("en"),
    duration(station.time_s),
    bits(station.made.reduce((sum, made) => sum + made, 0)),
    percent(station.time_under_cloud_s / runSeconds),
  ]);
  return [
    html("p", { class: "lead" }, run.headline),
    tiles([
      ...keyTiles(summary),
      ...periodTiles(summary),
      [percent(1 - (summary.joint?.gap ?? 0)), "of the bound for a schedule that knows the weather"],
    ]),
    html("p", {}, summary.trust),
    ...warnings(summary.warnings),
    ...explanation(summary),
    ...(ledger?.made_bits
      ? [
          html("h2", {}, "Over time"),
          charts(run),
          note(
            `Satellites and stations made ${bits(ledger.made_bits)}. Each bit for a pair took one at both of its ends, relays took ${bits(ledger.relayed_bits)}, and ${bits(ledger.stored_bits)} is left in the stores. Where there are many lines, those with the most and the least are drawn.`,
          ),
        ]
      : []),
    html("h2", {}, "Pairs"),
    ...(pairs.length < run.pair_count ? [note(`These are the first ${pairs.length}; pairs.csv has all.`)] : []),
    table("Pairs", ["Pair", "Asked", "Finite key", "Served", "Held back by"], pairs, 1, 4),
    html("h2", {}, "Stations"),
    table("Stations", ["Station", "Contacts", "In contact", "Key made", "Under cloud"], stations, 1),
    note(`contacts.csv has every contact. Written by quesat ${summary.version}.`),
  ];
}
