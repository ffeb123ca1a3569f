import { useSignal } from "@preact/signals";
import { proxy } from "comlink";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { faultOf } from "../messages";
import { type AsideLine, openAside } from "../state/aside";
import { pause } from "../state/playback";
import { isPlaying } from "../state/store";
import { attempt } from "../state/turns";

/** The Markdown's tables as tables, and its other lines as paragraphs. */
function Report({ text }: { text: string }): JSX.Element {
  const block = (lines: string, key: number): JSX.Element => {
    if (!lines.startsWith("|")) return <p key={key}>{lines}</p>;
    const [head = [], , ...rows] = lines.split("\n").map((line) => line.split("|").slice(1, -1));
    return (
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
      <div key={key} class="scrolling" tabIndex={0}>
        <table>
          <thead>
            <tr>
              {head.map((name) => (
                <th key={name} scope="col">
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((cells, row) => (
              <tr key={row}>
                {cells.map((cell, column) => (
                  <td key={column}>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    );
  };
  return <>{text.trim().split("\n\n").map(block)}</>;
}

export function Benchmark(): JSX.Element {
  const [text, status] = [useSignal(""), useSignal("")];
  const line = useRef<AsideLine | null>(null);
  useEffect(() => () => line.current?.close(), []);
  const fail = (message: string): void => {
    status.value = `The benchmark stopped: ${message}`;
  };
  const run = async (isSmall: boolean): Promise<void> => {
    if (isPlaying.value) await pause();
    line.current?.close();
    line.current = openAside(fail);
    text.value = `psiwave${isSmall ? ", at a quarter of the resolution," : ""} in ${navigator.userAgent}\n\n`;
    status.value = "Running. Keep this tab in front.";
    const { aside } = line.current;
    // The result is whole once its last line has arrived, which may be after the call returns.
    const lines = new Promise<void>((resolve, reject) => {
      const say = (next: string | null): void => {
        if (next === null) resolve();
        else text.value += `${next}\n`;
      };
      aside.bench(isSmall, proxy(say)).catch(reject);
    });
    await lines.then(
      () => {
        status.value = "Done.";
      },
      (thrown) => fail(faultOf(thrown).message),
    );
  };
  const copy = async (): Promise<void> => {
    status.value = await (navigator.clipboard?.writeText(text.value) ?? Promise.reject()).then(
      () => "Copied.",
      () => "The browser would not copy it; select the text below.",
    );
  };
  return (
    <>
      <p>
        Times the solver on this machine's CPU and GPU, and checks that the GPU gives the CPU's answer. It takes a few
        minutes, and sends nothing anywhere.
      </p>
      <div class="buttons">
        <button type="button" class="primary" onClick={() => attempt(run(false))}>
          Run the benchmark
        </button>
        <button type="button" onClick={() => attempt(run(true))}>
          Quick check
        </button>
        <button type="button" disabled={!text.value} onClick={copy}>
          Copy the result
        </button>
      </div>
      <p role="status">{status}</p>
      {text.value && <Report text={text.value} />}
      {text.value && <textarea readOnly rows={2} aria-label="The result as Markdown" value={text.value} />}
    </>
  );
}
