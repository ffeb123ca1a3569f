import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

export type Loader = () => Promise<() => JSX.Element | null>;

function Unfetched(): JSX.Element {
  return <p role="alert">This part of the page could not be fetched. Check the connection, and reload.</p>;
}

/** A component whose code is fetched when it is first needed, and so not before the first frame. */
export function Lazy({ load }: { load: Loader }): JSX.Element {
  const [loaded, setLoaded] = useState<{ Component: () => JSX.Element | null } | null>(null);
  useEffect(() => {
    load()
      .catch(() => Unfetched)
      .then((Component) => setLoaded({ Component }));
  }, [load]);
  return loaded ? <loaded.Component /> : <p>Loading…</p>;
}
