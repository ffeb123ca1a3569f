import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { faultOf } from "../messages";
import { addressOf } from "../state/address";
import { pause } from "../state/playback";
import { lab, lesson, scene } from "../state/store";

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`).replaceAll("&#38;", "&amp;");
}

/** A lesson's text needs room beside its picture. */
export function iframeOf(link: string, title: string, hasLesson: boolean): string {
  const size = hasLesson ? 'width="1000" height="640"' : 'width="560" height="640"';
  return `<iframe src="${escaped(addressOf(`${link}&embed=1`))}" title="${escaped(title)}" ${size} style="border:0;max-width:100%" loading="lazy" allow="fullscreen"></iframe>`;
}

export function Offer({
  label,
  help,
  make,
}: {
  label: string;
  help: string;
  make: () => Promise<string>;
}): JSX.Element {
  const [text, outcome] = [useSignal(""), useSignal("")];
  const copy = async (): Promise<void> => {
    try {
      text.value = await make();
    } catch (thrown) {
      outcome.value = faultOf(thrown).message;
      return;
    }
    const copying = navigator.clipboard?.writeText(text.value) ?? Promise.reject();
    outcome.value = await copying.then(
      () => "Copied.",
      () => "The browser would not copy it; select the text below.",
    );
  };
  return (
    <section class="offer">
      <button type="button" onClick={copy}>
        {label}
      </button>
      <p>
        {help} <strong role="status">{outcome}</strong>
      </p>
      {text.value && (
        <textarea
          readOnly
          rows={3}
          aria-label={`${label}: text`}
          value={text.value}
          onFocus={({ currentTarget }) => currentTarget.select()}
        />
      )}
    </section>
  );
}

export function Share(): JSX.Element {
  const { link = "", title = "" } = scene.value?.case ?? {};
  if (scene.value?.needsFile)
    return <p>These particles came from a file, which a link cannot carry. Send a checkpoint from Files instead.</p>;
  const iframe = iframeOf(link, title, lesson.value !== "");
  return (
    <>
      <Offer
        label="Copy link"
        help="The case, with your view and your strokes, from its start."
        make={async () => addressOf(link)}
      />
      <Offer
        label="Share this moment"
        help="Runs to this time, and tells the recipient whether they reproduced it: bit for bit on the CPU engine, and by energies on a GPU, which cannot promise equal bits."
        make={async () => addressOf(await pause().then(() => lab.momentLink()))}
      />
      <Offer label="Embed" help="An iframe for your own page, with minimal controls." make={async () => iframe} />
    </>
  );
}
