// What every report of a run that asks for key shows.

import type { Chart } from "./chart";
import type { PairSummary, Summary } from "./data";
import { bits, bitUnitFor, duration, percent, timeUnitFor } from "./format";

/** More lines than this could not be told apart. */
const MOST_LINES = 6;

export interface KeyLine {
  name: string;
  /** The bits that each bin adds. */
  bins: number[];
}

const total = (bins: number[]): number => bins.reduce((sum, one) => sum + one, 0);

export const askedBits = (summary: Summary, who: Pick<PairSummary, "asked_per_slot">): number =>
  who.asked_per_slot * summary.slots;

/** Those with the least and the most, if there are too many. */
export function extremes(lines: KeyLine[]): KeyLine[] {
  const sorted = [...lines].sort((a, b) => total(b.bins) - total(a.bins));
  return sorted.length <= MOST_LINES ? sorted : [...sorted.slice(0, MOST_LINES / 2), ...sorted.slice(-MOST_LINES / 2)];
}

/** Each pass is a step. The need is drawn as a level, unless it would flatten the lines. */
export function accumulating(title: string, summary: Summary, binSeconds: number, lines: KeyLine[], need = 0): Chart {
  const runSeconds = summary.slots * summary.slot_s;
  const time = timeUnitFor(runSeconds);
  const most = Math.max(0, ...lines.map(({ bins }) => total(bins)));
  const level = need <= 5 * most ? need : 0;
  const unit = bitUnitFor(Math.max(most, level));
  return {
    title,
    xLabel: `Time from the start (${time.name})`,
    yLabel: `Key so far (${unit.name})`,
    level: level / unit.bits || undefined,
    levelName: "Asked for",
    lines: lines.map(({ name, bins }) => {
      let sum = 0;
      const points = bins.map((added, bin) => {
        sum += added;
        return { x: Math.min(runSeconds, (bin + 1) * binSeconds) / time.seconds, y: sum / unit.bits };
      });
      return { name, points: [{ x: 0, y: 0 }, ...points] };
    }),
  };
}

export function keyTiles(summary: Summary): [string, string][] {
  const least = Math.min(...summary.pairs.map((pair) => pair.finite_key_bits));
  const asked = askedBits(summary, summary);
  const asLongKey = summary.served_share * asked > 1.001 * summary.finite_key_bits ? ", counted as a long key" : "";
  return [
    [bits(summary.finite_key_bits), `of finite key in ${duration(summary.slots * summary.slot_s)}`],
    [percent(summary.served_share), `of the ${bits(asked)} asked for is served${asLongKey}`],
    ...(summary.pairs.length > 1 ? [[bits(least), "for the pair with the least"] as [string, string]] : []),
  ];
}
