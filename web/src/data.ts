// What the program writes into the page. Times are slots, and rates are ebits a slot.

export interface PairSummary {
  from: string;
  to: string;
  asked_per_slot: number;
  planned_per_slot: number;
  delivered_per_slot: number;
  fibre_alone_per_slot: number;
  served_share: number;
  fidelity: number | null;
  key_bits_per_slot: number;
  finite_key_bits: number;
  limited_by: "demand" | "memory" | "fidelity" | "coverage" | "lenses" | "loss";
  cause: PairSummary["limited_by"] | "cloud" | "daylight" | "contention" | "block";
  reason: string | null;
}

export interface Summary extends Omit<PairSummary, "from" | "to" | "limited_by" | "cause" | "reason"> {
  slots: number;
  slot_s: number;
  satisfaction: number;
  version: string;
  asks_for_key: boolean;
  fibre_only: boolean;
  explain?: { limits: Lift[]; pairs: { limits: Pick<Lift, "limit" | "gain_per_slot">[] }[] };
  provisioning: { gap: number; lightpaths: number };
  joint?: { value: number; bound: number; gap: number };
  sky: { satellites: number; implied_aperture_m: number | null; longest_hop_km: number };
  trust: string;
  periods?: { unit: string; count: number; mean: number; least: number; most: number; worst_start_s: number };
  key_ledger?: Record<"made_bits" | "delivered_bits" | "relayed_bits" | "stored_bits", number>;
  pairs: PairSummary[];
  warnings: string[];
}

export interface Lift {
  limit: string;
  change: string;
  gain_per_slot: number;
  served_share: number;
}

/** For a chart of ebits, on which a demand for key bits would look met too soon. */
export function askedLine(summary: Summary, mean: number[]): Record<string, { mean: number[] }> {
  return summary.asks_for_key ? {} : { Asked: { mean } };
}

/** Two stations, and for a swap, the trees of its two halves. */
export type Tree = [from: number, to: number, left?: Tree, right?: Tree];

export interface Way {
  share: number;
  tree: Tree;
  /** Under joint planning, those of each link in order; none for a fibre. */
  satellites?: number[][];
}

export interface PairDetail {
  ends: [number, number];
  telescopes: [number, number];
  asked: number[];
  planned: number[];
  /** The bits planned in each bin; empty unless key is asked for. */
  key: number[];
  /** At the middle of each bin. */
  ways: Way[][];
}

export type Lightpath = [
  from: number,
  to: number,
  start: number,
  end: number,
  survival: number,
  lit: number[],
  satellites: number[],
];

/** In radians and seconds. */
export type Orbit = [
  inclination: number,
  node: number,
  nodeRate: number,
  phase: number,
  phaseRate: number,
  phaseGain: number,
  until: number,
];

export interface Station {
  name: string;
  /** Longitude and latitude. */
  at: [number, number] | null;
  telescope: boolean;
}

/** In each bin. */
export type Series = Record<"mean" | "low" | "high", number[]>;

/** Shares of each bin as digits up to 9, and cloud at each frame as 0 or 1. Each is empty if there is none. */
export type Weather = Record<"cloud" | "day" | "clouded", string>;

export interface Budget {
  ends: [number, number];
  loss_db: Record<string, number>;
}

export interface RunData {
  kind: "run";
  title: string;
  headline: string;
  start: string;
  summary: Summary;
  pair_count: number;
  unserved_count: number;
  pairs: PairDetail[];
  slots_per_pair_bin: number;
  slots_per_bin: number;
  series: Record<"asked" | "planned" | "delivered" | "satisfaction" | "lens_sets" | "busy" | "full", Series>;
  weather: (Weather | null)[];
  budgets: Budget[];
  slots_per_frame: number;
  stations: Station[];
  fibres: [number, number][];
  fibre_count: number;
  earth: [angle: number, rate: number];
  orbits: Orbit[];
  satellite_names: string[];
  has_lenses: boolean;
  lens_sets: number;

  lightpaths: Lightpath[];
}

/** Its lists are of bits, in bins of `bin_s` seconds. */
export interface TrustedData extends Pick<RunData, "title" | "headline" | "summary" | "pair_count"> {
  kind: "trusted";
  bin_s: number;
  stations: { name: string; made: number[]; contacts: number; time_s: number; time_under_cloud_s: number }[];
  asked: number[];
  received: number[];
  received_by_pair: number[][];
}

export type Percentiles = Record<"p05" | "p50" | "p95", number>;

export interface Estimate extends Partial<Percentiles> {
  variant: string;
  /** The value of each swept key, as it stands in the tables. */
  point: string[];
  metric: string;
  time_s?: number;
  runs: number;
  mean: number;
  low: number | null;
  high: number | null;
}

export interface StudyData {
  kind: "study";
  title: string;
  version: string;
  runs: number;
  seeds: number;
  failures: string[];
  warnings: string[];
  failed: number;
  variants: string[];
  keys: { name: string; values: string[] }[];
  metrics: { name: string; label: string }[];
  means: Estimate[];
  series: { steps_merged: number; points: Estimate[] };
  effects: { key: string | null; metric: string; sentence: string }[];
  asks_for_key: boolean;
  trust: string;
  varied: string[];
  uncertainties: { sentence: string }[];
  pairs: PairMeans[];
}

export interface PairMeans extends Pick<Estimate, "variant" | "point" | "runs"> {
  from: string;
  to: string;
  delivered_per_slot: number;
  served_share: number;
  fidelity?: number;
  key_bits_per_slot: number;
  finite_key_bits: number;
}

export interface Trial {
  settings: Record<string, unknown>;
  sites: string[];
  cost: number;
  passes: boolean;
  seeds: number;
  metrics: Record<string, number | null>;
}

export interface Winner extends Trial {
  chance: { passed: number; tried: number; low: number };
  spread: Record<string, Percentiles | undefined>;
  margin_db: number | null;
}

export interface DesignData {
  kind: "design";
  title: string;
  version: string;
  runs: number;
  designs: number;
  answer: string;
  assurance: string;
  trust: string;
  proof: "exhaustive" | "monotone" | "none";
  requirements: { metric: string; label: string; at_least?: number; at_most?: number }[];
  best: Winner | null;
  nearest: Trial | null;
  front: Trial[];
  trials: Trial[];
  warnings: string[];
}
