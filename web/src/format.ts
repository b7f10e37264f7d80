/** Four significant figures. */
export function figure(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e7))
    return Number(value.toPrecision(4)).toExponential().replace("e+", "e");
  return value.toLocaleString("en", { maximumSignificantDigits: 4 });
}

export function percent(share: number): string {
  return share > 0 && share < 0.0005 ? "<0.1%" : `${(100 * share).toFixed(1)}%`;
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export interface TimeUnit {
  name: string;
  seconds: number;
}

export function timeUnitFor(durationSeconds: number): TimeUnit {
  if (durationSeconds >= 4 * 86400) return { name: "days", seconds: 86400 };
  if (durationSeconds >= 3 * 3600) return { name: "h", seconds: 3600 };
  return durationSeconds >= 300 ? { name: "min", seconds: 60 } : { name: "s", seconds: 1 };
}

export function duration(seconds: number): string {
  const unit = timeUnitFor(seconds);
  if (seconds === 86400) return "1 day";
  const amount = Number((seconds / unit.seconds).toPrecision(3));
  return `${figure(amount)} ${unit.name}`;
}

export type Cell = string | number | null;

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csv(rows: Cell[][]): string {
  const cell = (value: Cell): string => {
    if (typeof value !== "string") return String(value ?? "");
    const text = /^\s*[=+\-@]/.test(value) && Number.isNaN(Number(value)) ? `'${value}` : value;
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
}

export interface BitUnit {
  name: string;
  bits: number;
}

export function bitUnitFor(largest: number): BitUnit {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(largest || 1) / 3)));
  return { name: ["bits", "kbit", "Mbit", "Gbit", "Tbit"][power], bits: 1000 ** power };
}

export function bits(amount: number): string {
  const unit = bitUnitFor(amount);
  return `${figure(Number((amount / unit.bits).toPrecision(3)))} ${unit.name}`;
}
