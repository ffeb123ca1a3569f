import type { JSX } from "preact";
import { chartOfProfile, type ProfileProps } from "../drawing/profiles";
import { isNarrow, looks } from "../state/store";
import { Chart } from "./Chart";

export function ProfilePlot(props: ProfileProps): JSX.Element | null {
  const chart = chartOfProfile(props);
  // Several on a phone have no room to spare, and their axis is plain.
  const isCramped = isNarrow.value && looks.value.length > 1;
  return chart && <Chart {...chart} {...(isCramped && { xLabel: "", yLabel: props.look.symbol })} />;
}
