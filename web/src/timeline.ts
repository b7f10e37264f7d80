import type { Chart, Point } from "./chart";
import type { RunData } from "./data";
import { timeUnitFor } from "./format";

/** A chart over the run, from values that each begin `slotsEach` slots after the one before. */
export function overTime(
  run: RunData,
  title: string,
  yLabel: string,
  slotsEach: number,
  lines: Record<string, number[]>,
): Chart {
  const { slots, slot_s: slotSeconds } = run.summary;
  const unit = timeUnitFor(slots * slotSeconds);
  const points = (values: number[]): Point[] =>
    values.map((y, i) => ({ x: (i * slotsEach * slotSeconds) / unit.seconds, y }));
  return {
    title,
    xLabel: `Time from the start (${unit.name})`,
    yLabel,
    lines: Object.entries(lines).map(([name, values]) => ({ name, points: points(values) })),
  };
}

/** At each frame: the lens sets in use, the satellites that carry any, and those with none to spare. */
export function lensUse(run: RunData): Record<"sets" | "busy" | "full", number[]> {
  const frames = Math.ceil(run.summary.slots / run.slots_per_frame);
  const changes = Array.from({ length: frames + 1 }, (): [satellites: number[], sign: number][] => []);
  for (const [, , start, end, , , satellites] of run.lightpaths) {
    changes[Math.ceil(start / run.slots_per_frame)].push([satellites, 1]);
    changes[Math.ceil(end / run.slots_per_frame)].push([satellites, -1]);
  }
  const used = new Int32Array(run.orbits.length);
  const totals = { sets: 0, busy: 0, full: 0 };
  const series: Record<keyof typeof totals, number[]> = { sets: [], busy: [], full: [] };
  for (const frame of changes.slice(0, frames)) {
    for (const [satellites, sign] of frame) {
      for (const [i, satellite] of satellites.entries()) {
        const before = used[satellite];
        used[satellite] += sign * (i > 0 && i < satellites.length - 1 ? run.lenses_in_transit : 1);
        totals.sets += used[satellite] - before;
        totals.busy += Number(used[satellite] > 0) - Number(before > 0);
        totals.full += Number(used[satellite] >= run.lens_sets) - Number(before >= run.lens_sets);
      }
    }
    for (const key of ["sets", "busy", "full"] as const) series[key].push(totals[key]);
  }
  return series;
}
