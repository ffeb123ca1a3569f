/** Each result of the thesis beside ours. `cargo xtask validate` writes the record, and the docs from the same one. */

import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import chapters from "../../docs/validation/atlas.json";
import { Check } from "../checkbox";
import { addressOf } from "../state/address";
import { open } from "../state/opening";
import { showDialog } from "../state/store";
import { NEW_VISIT } from "../state/visit";
import "./atlas.css";

type Figure = (typeof chapters)[number]["figures"][number];

const PICTURES = import.meta.glob<string>("../../docs/validation/*.{svg,png}", {
  query: "?url",
  import: "default",
  eager: true,
});

/** These outlast the dialog, so that a reader who has played a figure comes back to it. */
const opened = signal<string | null>(null);
const onlyDoubts = signal(false);

/** Text in which backticks mark keys and values. */
function Words({ text }: { text: string }): JSX.Element {
  return <>{text.split("`").map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}</>;
}

/** On a phone a plot keeps the size that it can be read at, and scrolls sideways. */
function Illustration({ file, title }: { file: string; title: string }): JSX.Element {
  const image = <img src={PICTURES[`../../docs/validation/${file}`]} alt={title} />;
  return file.endsWith(".svg") ? (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div class="chart-scroll" tabIndex={0}>
      {image}
    </div>
  ) : (
    image
  );
}

function Finding({ figure }: { figure: Figure }): JSX.Element {
  const play = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    showDialog(null);
    const [lead, found] = [figure.shows, figure.thesis].map((text) => text.replaceAll("`", "")) as [string, string];
    const watch = `What to look for: ${found} That is the thesis's finding, and this run is much smaller.`;
    open(figure.link, {
      visit: { ...NEW_VISIT, caption: { eyebrow: figure.number, title: figure.title, lead, watch } },
    });
  };
  return (
    <div class="finding">
      <p>
        <Words text={figure.shows} />
      </p>
      <dl>
        <dt>The thesis</dt>
        <dd>
          <Words text={figure.thesis} />
        </dd>
        <dt>
          Here <small>{figure.resolution}</small>
        </dt>
        <dd>
          <Words text={figure.ours} />
        </dd>
      </dl>
      <a class="play" href={addressOf(`?${figure.link}`)} onClick={play}>
        Play a small version
      </a>
      {figure.pictures.map(([file = "", caption = ""]) => (
        <figure key={file}>
          <Illustration file={file} title={figure.title} />
          <figcaption>
            <Words text={caption} />
          </figcaption>
        </figure>
      ))}
    </div>
  );
}

function Entry({ figure }: { figure: Figure }): JSX.Element {
  const { number, title, verdict, standing } = figure;
  const isOpen = opened.value === number;
  const toggle = ({ currentTarget }: { currentTarget: HTMLElement }): void => {
    opened.value = isOpen ? null : number;
    // Its pictures have no height until they come, so leave them all the room that there is.
    if (!isOpen) requestAnimationFrame(() => currentTarget.scrollIntoView({ block: "start" }));
  };
  return (
    <li>
      <button type="button" aria-expanded={isOpen} onClick={toggle}>
        <span class="place">{number}</span>
        <strong>{title}</strong>
        <span class={`standing ${verdict}`}>{standing}</span>
      </button>
      {isOpen && <Finding figure={figure} />}
    </li>
  );
}

export function Atlas(): JSX.Element {
  useEffect(() => document.querySelector<HTMLElement>('dialog.atlas [aria-expanded="true"]')?.focus(), []);
  const all = chapters.flatMap(({ figures }) => figures);
  const [agreeing, weaker, differing] = ["agrees", "weaker", "differs"].map(
    (verdict) => all.filter((figure) => figure.verdict === verdict).length,
  );
  return (
    <>
      <p>
        psiwave follows the PhD thesis of T. S. Tricco. Here are its {all.length} figures and tables, run again and
        mostly with far fewer particles: {agreeing} agree, {weaker} agree in part, and {differing} differ.
      </p>
      <Check
        isOn={onlyDoubts.value}
        onChange={(isOn) => (onlyDoubts.value = isOn)}
        label="Only those that do not fully agree"
      />
      {chapters.map(({ name, title, summary, figures }) => (
        <section key={name} aria-label={title}>
          <h3>{title}</h3>
          <p>{summary}</p>
          <ol>
            {figures
              .filter(({ verdict }) => !onlyDoubts.value || verdict !== "agrees")
              .map((figure) => (
                <Entry key={figure.number} figure={figure} />
              ))}
          </ol>
        </section>
      ))}
    </>
  );
}
