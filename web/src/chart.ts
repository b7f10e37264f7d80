import * as Plot from "@observablehq/plot";
import { button, svg } from "./dom";
import { canvas, Figure, FONT, legend, shortened, textWidth } from "./figure";
import { figure } from "./format";
import { COLOURS, colour } from "./theme";

export interface Point {
  x: number | string;
  y: number;
  low?: number | null;
  high?: number | null;
}

export interface Backdrop {
  name: string;
  fill: string;
  spans: { from: number; to: number; share: number }[];
}

export interface Chart {
  title: string;
  xLabel: string;
  yLabel: string;
  /** The points of a `loose` line are not joined. Its `colour` is in place of the next one, and a `large` one stands out. */
  lines: { name: string; points: Point[]; loose?: boolean; colour?: string; large?: boolean }[];
  /** Strips behind the lines, each as strong as its share of the time between two places on the x axis. */
  backdrops?: Backdrop[];
  /** A value to draw a level line at. */
  level?: number;
  levelName?: string;
  /** Points are separate measurements, with markers and error bars; otherwise a curve, with a band. */
  marked?: boolean;
}

// So that lines differ by more than colour.
const DASHES = ["none", "6 3", "2 3", "9 3 2 3"];
const MARKERS = [
  "M-3.5,0a3.5,3.5 0 1 0 7,0a3.5,3.5 0 1 0 -7,0",
  "M-3,-3h6v6h-6z",
  "M0,-4.5l4,7.5h-8z",
  "M0,-4.5l4.5,4.5l-4.5,4.5l-4.5,-4.5z",
];
const SYMBOLS = ["circle", "square", "triangle", "diamond2"] as const;

const BACKDROP_OPACITY = 0.7;

const colourOf = (line: number): string => COLOURS[line % COLOURS.length];

function spansDecades(values: number[], ratio: number): boolean {
  return values.length > 0 && Math.min(...values) > 0 && Math.max(...values) / Math.min(...values) >= ratio;
}

/** Whole powers of ten, at most about six. */
function powersOfTen(values: number[]): number[] {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(...values))));
  const step = Math.ceil((high - low) / 6);
  return Array.from({ length: Math.ceil((high - low) / step) + 1 }, (_, i) => Number(`1e${high - i * step}`)).reverse();
}

/** An interval is drawn only as far as its quantity can go. */
function top(chart: Chart, point: Point): number {
  return Math.min(point.high ?? point.y, /share|0 to 1/.test(chart.yLabel) ? 1 : Number.POSITIVE_INFINITY);
}

function marksOf(chart: Chart, categorical: boolean, floor: number): Plot.Markish[] {
  const xs = chart.lines.flatMap(({ points }) => points.map((point) => point.x));
  const shared = new Set(xs).size < xs.length;
  return chart.lines.flatMap(({ points, loose, colour: own, large }, line) => {
    const stroke = own ?? colourOf(line);
    // Side by side, where several lines have a point at one place.
    const dx =
      chart.marked && shared && chart.level === undefined
        ? (categorical ? 9 : 3) * (line - (chart.lines.length - 1) / 2)
        : 0;
    const ranged = points.filter((point) => point.low != null && point.high != null);
    const range = {
      x: "x",
      y1: (point: Point) => Math.max(point.low ?? 0, floor),
      y2: (point: Point) => top(chart, point),
      dx,
    };
    return [
      chart.marked
        ? Plot.ruleX(ranged, { ...range, stroke, marker: "tick" })
        : Plot.areaY(ranged, { ...range, fill: stroke, fillOpacity: 0.12 }),
      categorical || loose
        ? null
        : Plot.line(points, { x: "x", y: "y", dx, stroke, strokeWidth: 1.6, strokeDasharray: DASHES[line % 4] }),
      chart.marked || points.length === 1
        ? Plot.dot(points, { x: "x", y: "y", dx, fill: stroke, r: large ? 8 : 3.5, symbol: SYMBOLS[line % 4] })
        : null,
    ];
  });
}

/** Where there are two, one takes the upper half of the chart and the other the lower. */
function backdropsOf({ backdrops = [] }: Chart, innerHeight: number): Plot.Markish[] {
  // Each has a faint wash and a strip of its own along the top; a taller band would look like a range of values.
  const strip = 9;
  return backdrops.flatMap(({ fill, spans }, i) => {
    const shade = (className: string, opacity: number, insetTop: number, insetBottom: number): Plot.Markish =>
      Plot.rectX(
        spans.filter(({ share }) => share > 0),
        {
          x1: "from",
          x2: "to",
          fill,
          fillOpacity: ({ share }) => opacity * share,
          insetTop,
          insetBottom,
          shapeRendering: "crispEdges",
          className,
        },
      );
    return [shade("wash", 0.13, 0, 0), shade("backdrop", BACKDROP_OPACITY, i * strip, innerHeight - (i + 1) * strip)];
  });
}

function draw(chart: Chart, width: number, logarithmic: boolean): SVGSVGElement {
  const points = chart.lines.flatMap((line) => line.points);
  const xs = [...new Set(points.map((point) => point.x))];
  const numbers = xs.filter((x) => typeof x === "number");
  const categorical = numbers.length < xs.length || (xs.length === 1 && chart.marked === true);
  const tops = [...points.flatMap((point) => [point.y, top(chart, point)]), ...(chart.level ? [chart.level] : [])];
  const powers = logarithmic ? powersOfTen(tops) : [];
  const highest = Math.max(...tops);
  // All the ticks of an axis are written one way.
  const yTick = (y: number): string =>
    y !== 0 && Math.max(highest, ...powers) > 9e6 ? y.toExponential().replace("e+", "e") : figure(y);
  const tickWidth = Math.max(
    ...(logarithmic ? powers : [highest || 1]).map((tick) => textWidth(yTick(Number(tick.toPrecision(2))))),
    24,
  );
  const marginLeft = 40 + tickWidth;
  const backdropKeys = (chart.backdrops ?? []).map(({ name, fill }) => ({
    label: name,
    mark: svg("path", { d: "M-9,-6h18v12h-18z", fill, "fill-opacity": BACKDROP_OPACITY }),
  }));
  const lineKeys =
    chart.lines.length < 2
      ? []
      : chart.lines.map(({ name, loose, colour: own }, line) => ({
          label: name,
          mark: svg(
            "g",
            { fill: own ?? colourOf(line) },
            svg("path", {
              d: loose ? "" : "M-11,0h22",
              stroke: own ?? colourOf(line),
              "stroke-width": 1.6,
              "stroke-dasharray": DASHES[line % 4],
            }),
            svg("path", { d: chart.marked ? MARKERS[line % 4] : "" }),
          ),
        }));
  const levelKeys =
    chart.level && chart.levelName
      ? [
          {
            label: chart.levelName,
            mark: svg("path", { d: "M-11,0h22", stroke: colour("ink"), "stroke-dasharray": "4 4" }),
          },
        ]
      : [];
  const keys = legend([...lineKeys, ...levelKeys, ...backdropKeys], width);
  const height = Math.round(Math.min(280, Math.max(220, 0.55 * width)));
  const logX = chart.marked && spansDecades(numbers, 50);
  const plot = Plot.plot({
    width,
    height,
    marginLeft,
    marginRight: 20,
    marginTop: 10,
    marginBottom: 44,
    style: { fontFamily: FONT, fontSize: "12px", color: colour("ink") },
    x: {
      type: categorical ? "point" : logX ? "log" : "linear",
      domain: categorical ? xs : undefined,
      ticks: categorical
        ? undefined
        : logX
          ? powersOfTen(numbers).filter((tick) => tick >= Math.min(...numbers) && tick <= Math.max(...numbers))
          : Math.max(3, width / 90),
      tickFormat: (x: number | string) =>
        typeof x === "number" ? figure(x) : shortened(x, (width - marginLeft - 30) / xs.length),
      inset: chart.marked ? 10 : 0,
      label: shortened(chart.xLabel, width - marginLeft),
      labelAnchor: "center",
      labelOffset: 38,
      labelArrow: "none",
      line: true,
    },
    y: {
      type: logarithmic ? "log" : "linear",
      domain: logarithmic ? [powers[0], powers[powers.length - 1]] : [0, highest || 1],
      ticks: logarithmic ? powers : 5,
      nice: logarithmic ? false : 5,
      tickFormat: yTick,
      grid: true,
      label: chart.yLabel,
      labelAnchor: "center",
      labelArrow: "none",
      line: true,
    },
    opacity: { type: "identity" },
    marks: [
      ...backdropsOf(chart, height - 54),
      chart.level ? Plot.ruleY([chart.level], { strokeDasharray: "4 4" }) : null,
      ...marksOf(chart, categorical, powers[0] ?? 0),
    ],
  });
  plot.setAttribute("y", String(keys.height));
  const drawing = canvas(width, height + keys.height);
  drawing.append(keys.group, plot);
  if (highest === 0)
    drawing.append(
      svg(
        "text",
        { x: (width + marginLeft) / 2, y: keys.height + height / 2 - 20, "text-anchor": "middle" },
        "Zero throughout",
      ),
    );
  return drawing;
}

export function chartFigure(chart: Chart): HTMLElement {
  const values = chart.lines.flatMap((line) => line.points.map((point) => point.y));
  let logarithmic = spansDecades(values, 1000);
  const toggle = button(
    "Log",
    () => {
      logarithmic = !logarithmic;
      toggle.setAttribute("aria-pressed", String(logarithmic));
      shown.redraw();
    },
    { "aria-pressed": String(logarithmic), "aria-label": `Logarithmic axis: ${chart.title}` },
  );
  const shown = new Figure(
    chart.title,
    (width) => draw(chart, width, logarithmic),
    () => [
      ["line", chart.xLabel, chart.yLabel, "low", "high"],
      ...chart.lines.flatMap(({ name, points }) =>
        points.map(({ x, y, low, high }) => [name, x, y, low ?? null, high ?? null]),
      ),
    ],
    ...(spansDecades(values, 10) ? [toggle] : []),
  );
  return shown.element;
}
