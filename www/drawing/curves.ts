/** What a chart shows. */

export interface Curve {
  label: string;
  x: number[];
  y: (number | null)[];
  /** Which of the theme's series colours. */
  colour: number;
  style?: "dashed" | "points" | "marked";
}

export interface ChartProps {
  curves: Curve[];
  xLabel: string;
  yLabel?: string;
  isLog?: boolean;
  /** Whether a linear axis starts at zero, so that a small change looks small. */
  isFromZero?: boolean;
  isLogX?: boolean;
  xRange?: readonly [number, number] | null;
  yRange?: readonly [number, number] | null;
}
