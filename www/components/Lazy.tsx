import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { attempt } from "../state/actions";

/** A component whose code is fetched when it is first needed, and so not before the first frame. */
export function Lazy({ load }: { load: () => Promise<() => JSX.Element | null> }): JSX.Element {
  const [loaded, setLoaded] = useState<{ Component: () => JSX.Element | null } | null>(null);
  useEffect(() => attempt(load().then((Component) => setLoaded({ Component }))), [load]);
  return loaded ? <loaded.Component /> : <p>Loading…</p>;
}
