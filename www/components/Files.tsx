import { useSignal } from "@preact/signals";
import { proxy } from "comlink";
import type { JSX } from "preact";
import { download, stem } from "../export/download";
import { figurePng } from "../export/figure";
import { recordVideo } from "../export/video";
import { attempt } from "../state/actions";
import { interrupt, redraw } from "../state/playback";
import { CHOOSE_COLUMNS, dialog, histories, lab, scene, table, task, written } from "../state/store";
import { openAnyFile } from "./opening";

/** Each format, what follows the stem in its file's name, and its label. */
const DUMPS = [
  ["csv", ".csv", "Table (.csv)"],
  ["txt", ".txt", "Full precision (.txt)"],
  ["phantom", "_00000", "Phantom dump"],
  ["vtk", ".vtk", "ParaView (.vtk)"],
  ["npz", ".npz", "Checkpoint (.npz)"],
] as const;
const SERIES_INTERVALS = 20;

function saving(work: () => Promise<void>): () => void {
  return () => {
    dialog.value = null;
    attempt(work());
  };
}

/** One run's history as the command line writes it, or a comparison's with each row's panel. */
async function plotData(): Promise<Uint8Array | string> {
  if (histories.value.length < 2) return lab.history("csv");
  const rows = histories.value.flatMap((own, panel) => own.map((row) => [panel + 1, ...written(row)]));
  return `${[["panel", ...(scene.value?.columns ?? [])], ...rows].join("\n")}\n`;
}

async function saveSeries(format: string): Promise<void> {
  interrupt();
  const onProgress = (share: number): void => {
    task.value = `Making dumps: ${Math.round(100 * share)}%`;
  };
  try {
    onProgress(0);
    download(`${stem()}.zip`, await lab.series(stem(), format, SERIES_INTERVALS, proxy(onProgress)));
  } finally {
    await redraw();
    task.value = null;
  }
}

function Downloads(): JSX.Element {
  const seriesFormat = useSignal("phantom");
  const button = (label: string, work: () => Promise<void>): JSX.Element => (
    <button key={label} type="button" onClick={saving(work)}>
      {label}
    </button>
  );
  return (
    <>
      <h3>Picture</h3>
      <div class="buttons">
        {button("PNG with caption", async () => download(`${stem()}.png`, await figurePng()))}
        {button("Record a WebM video", recordVideo)}
      </div>
      <h3>
        {scene.value?.looks[0]?.elements === "cells" ? "Cells" : "Particles"} now
        {histories.value.length > 1 && ", from the first panel"}
      </h3>
      <div class="buttons">
        {DUMPS.map(([format, ending, label]) =>
          button(label, async () => download(stem() + ending, await lab.dump(format))),
        )}
      </div>
      <h3>The whole run</h3>
      <div class="buttons">
        {button("Plot data (.csv)", async () => download(`${stem()}-history.csv`, await plotData()))}
        {button("History (.ev)", async () => download(`${stem()}01.ev`, await lab.history("ev")))}
      </div>
      <div class="buttons">
        {button(`Series of ${SERIES_INTERVALS + 1} dumps (.zip)`, () => saveSeries(seriesFormat.value))}
        <select
          aria-label="Format of the series"
          value={seriesFormat.value}
          onChange={({ currentTarget }) => {
            seriesFormat.value = currentTarget.value;
          }}
        >
          {DUMPS.map(([format, , label]) => (
            <option key={format} value={format}>
              {label}
            </option>
          ))}
        </select>
      </div>
    </>
  );
}

export function Files(): JSX.Element {
  return (
    <>
      {scene.value && <Downloads />}
      <h3>Open</h3>
      <p>
        A Phantom dump, a table, a checkpoint, a problem file or a lesson. You can also drop one anywhere on the page.
        It stays on your machine.
      </p>
      {table.value && (
        <div class="buttons">
          <button type="button" onClick={CHOOSE_COLUMNS.run}>
            Choose the columns of {table.value.file.name}
          </button>
        </div>
      )}
      <input
        type="file"
        aria-label="Open a file"
        onChange={({ currentTarget: { files } }) => files?.[0] && saving(openAnyFile.bind(null, files[0]))()}
      />
    </>
  );
}
