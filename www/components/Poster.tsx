import type { JSX } from "preact";

export function PosterPicture({ name, title }: { name: string; title: string }): JSX.Element {
  return <img class="poster" src={`./thumbnails/${name}.webp`} alt={title} width={384} height={384} />;
}

export function PosterWords({ title, summary }: { title: string; summary: string }): JSX.Element {
  return (
    <aside class="sidebar" aria-label="About the run">
      <section class="intro">
        <h2>{title}</h2>
        <p class="lead">{summary}</p>
      </section>
    </aside>
  );
}
