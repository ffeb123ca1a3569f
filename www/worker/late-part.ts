/**
 * The part of the Rust core that a first picture does without: the GPU engine, the grid, files, analysis and so on.
 * `xtask/src/split.rs` cuts it off. The first part may ask for it at any call, and must then be answered at once.
 */

export const UNFETCHED = "the rest of the solver could not be fetched; check the connection";

let place: { url: string; first: WebAssembly.ModuleImports } | undefined;
let linked: WebAssembly.Module | undefined;
let fetching: Promise<void> | undefined;

export function hasLatePart(): boolean {
  return linked !== undefined;
}

function link(module: WebAssembly.Module): void {
  if (place && !linked) new WebAssembly.Instance(module, { first: place.first });
  linked = module;
}

async function compile(response: Response): Promise<WebAssembly.Module> {
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** A worker may block, which is what lets the core call the late part as if it had always been there. */
function linkNow(): void {
  const request = new XMLHttpRequest();
  try {
    request.open("GET", place?.url ?? "", false);
    request.responseType = "arraybuffer";
    request.send();
    link(new WebAssembly.Module(request.response));
  } catch (cause) {
    throw new Error(UNFETCHED, { cause });
  }
}

/** A file that came with the late part. */
function section(name: string): string {
  if (!linked) linkNow();
  const [bytes] = linked ? WebAssembly.Module.customSections(linked, name) : [];
  if (!bytes) throw new Error(`${name} was left out of the build`);
  return new TextDecoder().decode(bytes);
}

/** The late part, if the service worker has kept it. There is then no reason to wait, and it may be offline. */
export async function keptLatePart(url: string): Promise<WebAssembly.Module | undefined> {
  try {
    const response = await caches.match(url, { ignoreVary: true });
    return response && (await compile(response));
  } catch {
    // A page over plain HTTP has no caches, and a private one may be refused them.
    return undefined;
  }
}

/** `first` is what the first part exports. */
export function expectLatePart(url: string, first: object, kept: WebAssembly.Module | undefined): void {
  [place, linked] = [{ url, first: first as WebAssembly.ModuleImports }, undefined];
  Object.assign(globalThis, { psiwaveLinkLatePart: linkNow, psiwaveLateSection: section });
  if (kept) link(kept);
}

/** Fetches it without blocking, and says whether it came. */
export async function fetchLatePart(): Promise<boolean> {
  if (!linked && place) {
    fetching ??= fetch(place.url).then(compile).then(link).catch(console.warn);
    await fetching;
    fetching = undefined;
  }
  return hasLatePart();
}
