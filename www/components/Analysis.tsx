import { type Signal, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { ChartProps, Curve } from "../drawing/curves";
import { download, stem } from "../export/download";
import { inUnit, short, withUnit } from "../format";
import { faultOf, type Point } from "../messages";
import { type AsideLine, openAside } from "../state/aside";
import { chosenPanel, lab, panels, run, scene, unitOf } from "../state/store";
import { attempt } from "../state/turns";
import type { Findings, Statistics } from "../types";
import { Chart } from "./Chart";
import { PanelPicker } from "./PanelPicker";

const INTERVAL_MS = 400;
const NUMBERS = ["Mach", "Alfvénic Mach", "Re", "Rm", "Pm", "Alfvén speed"];
const FILES = [
  ["spectra", "-spectra.csv", "Spectra (.csv)"],
  ["pdfs", "-pdfs.csv", "PDFs (.csv)"],
  ["npy", "-grid.npy", "Grid (.npy)"],
  ["vtk", "-grid.vtk", "Grid (.vtk)"],
] as const;

const shells = (energies: number[]): Point[] => energies.map((energy, k): Point => [k, energy]).slice(1);
const VIEWS: Record<string, { xLabel: string; isLogX?: boolean; points: (of: Statistics) => Point[] }> = {
  "Kinetic spectrum": { xLabel: "waves a box", isLogX: true, points: ({ kinetic }) => shells(kinetic) },
  "Magnetic spectrum": { xLabel: "waves a box", isLogX: true, points: ({ magnetic }) => shells(magnetic) },
  "PDF of density": { xLabel: "ln(ρ/ρ₀)", points: ({ densityPdf }) => densityPdf },
  "PDF of the field": { xLabel: "log₁₀ B²", points: ({ fieldPdf }) => fieldPdf },
};

function chartOf(name: string, { now, mean }: Findings): ChartProps {
  const { xLabel = "", isLogX = false, points = () => [] } = VIEWS[name] ?? {};
  const curve = (label: string, of: Statistics, colour: number): Curve => {
    const filled = points(of).filter(([, y]) => y > 0);
    return {
      label,
      colour,
      x: filled.map(([x]) => x),
      y: filled.map(([, y]) => y),
      style: colour ? "dashed" : "marked",
    };
  };
  const field = scene.value?.case.units.field.name;
  return {
    xLabel: field && xLabel.includes("B") ? `${xLabel}, with B in ${field}` : xLabel,
    yLabel: isLogX ? unitOf("kinetic").name : "",
    isLog: true,
    isLogX,
    curves: [curve("now", now, 0), curve("time average", mean ?? now, 1)],
  };
}

/** Spectra and PDFs of the chosen panel. They and their averages last as long as its run and their own settings. */
export function Analysis(): JSX.Element {
  const view = useSignal("Kinetic spectrum");
  const settings = scene.value?.case.controls.filter(({ group }) => group === "analysis").map(({ value }) => value);
  const [own = "", panel] = [run.value, chosenPanel.value];
  return <Measured key={`${own} ${panel} ${settings}`} run={own} panel={panel} view={view} />;
}

/** Measures in another worker, as often as that can manage. */
function Measured({ run, panel, view }: { run: string; panel: number; view: Signal<string> }): JSX.Element {
  const [findings, fault] = [useSignal<Findings | null>(null), useSignal("")];
  const line = useRef<AsideLine | null>(null);
  useEffect(() => {
    const onFault = (message: string): void => {
      fault.value = `The analysis stopped: ${message}`;
    };
    const own = openAside(onFault);
    line.current = own;
    const keepUp = async (): Promise<void> => {
      let measured = "";
      while (line.current === own) {
        const progress = panels.peek()[panel]?.progress;
        const state = `${progress?.time} ${progress?.eventsDone}`;
        if (progress && state !== measured) {
          measured = state;
          const packed = await lab.packed(run, panel);
          if (packed) findings.value = await own.aside.measure(packed);
        }
        await new Promise((resolve) => setTimeout(resolve, INTERVAL_MS));
      }
    };
    keepUp().catch((thrown) => line.current === own && onFault(faultOf(thrown).message));
    return () => {
      line.current = null;
      own.close();
    };
  }, [run, panel]);

  const found = findings.value;
  const save = async (what: string, ending: string): Promise<void> => {
    if (line.current) download(stem(panel) + ending, await line.current.aside.file(what));
  };
  const cell = (value: number | undefined): string => (Number.isFinite(value) ? short(value ?? 0) : "–");
  return (
    <section class="plot analysis" aria-label="Analysis">
      <div class="plot-head">
        <select
          aria-label="Statistic"
          value={view.value}
          onChange={({ currentTarget }) => {
            view.value = currentTarget.value;
          }}
        >
          {Object.keys(VIEWS).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <span class="when">{found && `t = ${inUnit(found.time, unitOf("t"))}`}</span>
      </div>
      <PanelPicker />
      {(fault.value || !found) && <p role="status">{fault.value || "Measuring…"}</p>}
      {found && (
        <>
          <Chart {...chartOf(view.value, found)} />
          <table>
            <thead>
              <tr>
                <td />
                <th scope="col">now</th>
                <th scope="col">mean</th>
              </tr>
            </thead>
            <tbody>
              {NUMBERS.map((name, index) => (
                <tr key={name}>
                  <th scope="row">{name.endsWith("speed") ? withUnit(name, scene.value?.case.units.speed) : name}</th>
                  <td>{cell(found.now.numbers[index])}</td>
                  <td>{cell(found.mean?.numbers[index])}</td>
                </tr>
              ))}
            </tbody>
          </table>
          <div class="buttons">
            {FILES.map(([what, ending, label]) => (
              <button key={what} type="button" onClick={() => attempt(save(what, ending))}>
                {label}
              </button>
            ))}
          </div>
        </>
      )}
    </section>
  );
}
