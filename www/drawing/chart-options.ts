/** How uPlot draws a chart. This module is fetched after the first frame, which does not need it. */

import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { short } from "../format";
import type { ChartProps, Curve } from "./curves";

/** A log axis shows at most this many decades, so that round-off does not flatten the rest. */
const MOST_DECADES = 16;

const ruler = document.createElement("canvas").getContext("2d");

function widthOf(text: string, font: string): number {
  return ruler ? Object.assign(ruler, { font }).measureText(text).width : 0;
}

/** uPlot draws only numbers that are fairly near 1, so it gets any others over a power of ten. */
function decadeOf(lists: readonly (readonly (number | null)[])[]): number {
  const largest = lists.flat().reduce((most: number, value) => Math.max(most, Math.abs(value ?? 0) || 0), 0);
  const power = Math.floor(Math.log10(largest));
  return Number.isFinite(power) && Math.abs(power) > 6 ? 10 ** power : 1;
}

const xUnit = ({ curves, xRange }: ChartProps): number => decadeOf(xRange ? [xRange] : curves.map(({ x }) => x));
const yUnit = ({ curves, yRange }: ChartProps): number => decadeOf(yRange ? [yRange] : curves.map(({ y }) => y));

/** With no values but zeros, any other number on the axis would be made up. */
const hasScale = ({ curves, yRange }: ChartProps): boolean =>
  Boolean(yRange) || curves.some(({ y }) => y.some(Boolean));

function over([low, high]: readonly [number, number], unit: number): uPlot.Range.MinMax {
  return [low / unit, high / unit];
}

function seriesOf({ label, colour, style }: Curve, css: CSSStyleDeclaration, unit: number): uPlot.Series {
  const stroke = css.getPropertyValue(`--series-${colour}`);
  const points = {
    show: style === "points" || style === "marked",
    size: (style === "marked" ? 7 : 3.5) * unit,
    width: 0,
    fill: stroke,
    space: 0,
  };
  const line = {
    label,
    stroke,
    points,
    width: 1.75 * unit ** 1.5,
    dash: style === "dashed" ? [6 * unit, 4 * unit] : [],
  };
  return style === "points" ? { ...line, paths: () => null } : line;
}

function optionsOf(props: () => ChartProps, host: HTMLElement): uPlot.Options {
  const css = getComputedStyle(host);
  const { curves, xLabel, yLabel, isLog, isLogX } = props();
  // Type is larger in a presentation, and lines are heavier.
  const unit = Number.parseFloat(css.fontSize) / 15;
  const font = `${Math.round(12 * unit)}px ${css.fontFamily}`;
  const rule = { stroke: css.getPropertyValue("--rule"), width: 1 };
  const axis: uPlot.Axis = {
    stroke: css.getPropertyValue("--quiet"),
    font,
    labelFont: font,
    labelSize: 16 * unit,
    grid: rule,
    ticks: { ...rule, size: 4 },
  };
  const labels = (splits: number[], unit: number): string[] =>
    splits.map((value) => (value === null ? "" : short(value * unit, 5)));
  const xLabels = (plot: uPlot, splits: number[]): string[] =>
    labels(splits, xUnit(props())).map((label, index) => {
      // A label that lost its last digits would be another number.
      const end = plot.bbox.left / devicePixelRatio + plot.valToPos(splits[index] ?? 0, "x") + widthOf(label, font) / 2;
      return end > plot.width ? "" : label;
    });
  const yLabels = (_: uPlot, splits: number[]): string[] =>
    labels(splits, yUnit(props())).map((label, index) => (hasScale(props()) || splits[index] === 0 ? label : ""));
  const xRange = (_: uPlot, low: number, high: number): uPlot.Range.MinMax => {
    const fixed = props().xRange;
    return fixed ? over(fixed, xUnit(props())) : [low, high];
  };
  const decades = (_: uPlot, __: number, low: number, high: number): number[] => {
    const [first, last] = [Math.ceil(Math.log10(low)), Math.floor(Math.log10(high))];
    const stride = Math.ceil((last - first + 1) / 5);
    return Array.from(
      { length: Math.floor((last - first) / stride) + 1 },
      (_, index) => 10 ** (last - index * stride),
    ).reverse();
  };
  const yRange = (_: uPlot, low: number | null, high: number | null): uPlot.Range.MinMax => {
    const fixed = props().yRange;
    if (fixed) return over(fixed, yUnit(props()));
    if (!isLog) return uPlot.rangeNum(props().isFromZero ? 0 : (low ?? 0), high ?? 1, 0.1, true);
    const top = Math.floor(Math.log10(high || 1)) + 1;
    return [10 ** Math.max(top - MOST_DECADES, Math.min(top - 1, Math.floor(Math.log10(low || 0.1)))), 10 ** top];
  };
  return {
    width: host.clientWidth,
    height: host.clientHeight,
    padding: [10 * unit, 14 * unit, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, distr: isLogX ? 3 : 1, range: xRange },
      y: { distr: isLog ? 3 : 1, range: yRange },
    },
    axes: [
      { ...axis, ...(xLabel ? { label: xLabel } : {}), values: xLabels, size: 26 * unit, space: 56 * unit },
      {
        ...axis,
        // A label that lost its first digits would be another number.
        size: (_, labels) =>
          Math.max(
            (host.clientWidth < 340 ? 34 : 58) * unit,
            ...(labels ?? []).map((label) => widthOf(label, font) + 12 * unit),
          ),
        values: yLabels,
        space: 30 * unit,
        ...(yLabel ? { label: yLabel } : {}),
        ...(isLog ? { splits: decades, filter: (_, splits) => splits } : {}),
      },
    ],
    series: [{}, ...curves.map((curve) => seriesOf(curve, css, unit))],
  };
}

export function dataOf(props: ChartProps): uPlot.AlignedData {
  const [{ curves, isLog }, across, up] = [props, xUnit(props), yUnit(props)];
  const values = curves.map(({ y }) =>
    y.map((value) => (value === null || (isLog && !(value > 0)) ? null : value / up)),
  );
  const places = (x: number[] = []): number[] => x.map((value) => value / across);
  if (curves.every(({ x }) => x === curves[0]?.x)) return [places(curves[0]?.x), ...values];
  return uPlot.join(curves.map(({ x }, index) => [places(x), values[index] ?? []]));
}

export function createPlot(props: () => ChartProps, host: HTMLElement): uPlot {
  return new uPlot(optionsOf(props, host), dataOf(props()), host);
}
