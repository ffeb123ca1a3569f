import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { download, stem } from "../export/download";
import { figurePng } from "../export/figure";
import { plotData } from "../export/tables";
import { codecFor, recordVideo } from "../export/video";
import { SERIES_INTERVALS, saveSeries } from "../export/whole-run";
import { CHOOSE_COLUMNS, chosenPanel, lab, openDialog, scene, showDialog, table } from "../state/store";
import { attempt } from "../state/turns";
import { openAnyFile } from "./opening";
import { PanelPicker } from "./PanelPicker";

/** Each format, what follows the stem in its file's name, and its label. */
const DUMPS = [
  ["csv", ".csv", "Table (.csv)"],
  ["txt", ".txt", "Full precision (.txt)"],
  ["phantom", "_00000", "Phantom dump"],
  ["vtk", ".vtk", "ParaView (.vtk)"],
  ["npz", ".npz", "Checkpoint (.npz)"],
] as const;

function saving(work: () => Promise<void>): () => void {
  return () => {
    showDialog(null);
    attempt(work());
  };
}

function Downloads(): JSX.Element {
  const [seriesFormat, hasMp4, panel] = [useSignal("phantom"), useSignal(false), chosenPanel.value];
  useEffect(() => attempt(codecFor("mp4").then((codec) => (hasMp4.value = codec !== null))), [hasMp4]);
  const button = (label: string, work: () => Promise<void>): JSX.Element => (
    <button key={label} type="button" onClick={saving(work)}>
      {label}
    </button>
  );
  return (
    <>
      <h3>Pictures and plots</h3>
      <div class="buttons">
        {button("PNG with caption", async () => download(`${stem()}.png`, await figurePng()))}
        {button("Record a WebM video", () => recordVideo("webm"))}
        {hasMp4.value && button("Record an MP4 video", () => recordVideo("mp4"))}
        {button("Plot data (.csv)", async () => download(`${stem()}-history.csv`, await plotData()))}
      </div>
      <PanelPicker />
      <h3>{scene.value?.looks[panel]?.elements === "cells" ? "Cells" : "Particles"} now</h3>
      <div class="buttons">
        {DUMPS.map(([format, ending, label]) =>
          button(label, async () => download(stem(panel) + ending, await lab.dump(format, panel))),
        )}
      </div>
      <h3>The whole run</h3>
      <div class="buttons">
        {button("History (.ev)", async () => download(`${stem(panel)}01.ev`, await lab.history("ev", panel)))}
        {button(`Series of ${SERIES_INTERVALS + 1} dumps (.zip)`, () => saveSeries(seriesFormat.value, panel))}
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
      <div class="buttons">
        {table.value && (
          <button type="button" onClick={CHOOSE_COLUMNS.run}>
            Choose the columns of {table.value.file.name}
          </button>
        )}
        <button type="button" onClick={openDialog("drafts")}>
          Your drafts
        </button>
      </div>
      <input
        type="file"
        aria-label="Open a file"
        onChange={({ currentTarget: { files } }) => files?.[0] && saving(openAnyFile.bind(null, files[0]))()}
      />
    </>
  );
}
