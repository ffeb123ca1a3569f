/** Keeps a copy of the release, so that the page works offline after one visit, and isolates the page. */

/** Written ahead of this file by the build. */
declare const RELEASE: { name: string; files: string[] };

// TypeScript cannot hold the page's types and a service worker's together; these are all we use.
interface LifeEvent {
  waitUntil(work: Promise<unknown>): void;
}
interface RequestEvent {
  request: Request;
  respondWith(response: Promise<Response>): void;
}
interface Scope {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: "install" | "activate", listener: (event: LifeEvent) => void): void;
  addEventListener(type: "fetch", listener: (event: RequestEvent) => void): void;
}

const scope = globalThis as unknown as Scope;
const home = scope.registration.scope;
/** Copies of the site at other paths of this origin have caches of their own. */
const cachePrefix = `psiwave ${home} `;
const cacheName = cachePrefix + RELEASE.name;

async function keepRelease(): Promise<void> {
  const cache = await caches.open(cacheName);
  await cache.addAll(RELEASE.files.map((file) => new Request(home + file, { cache: "no-cache" })));
  await scope.skipWaiting();
}

async function dropOlderReleases(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(cachePrefix) && name !== cacheName);
  await Promise.all(older.map((name) => caches.delete(name)));
  // Firefox would wait on the solver's threads, which never answer, and hold up the next visit for ever.
  scope.clients.claim().catch(() => undefined);
}

/** The page itself comes from the network when it can, so the next visit gets a new release. */
async function page(request: Request): Promise<Response> {
  try {
    return await fetch(request.url, { cache: "no-cache", redirect: "manual" });
  } catch {
    return (await caches.match(`${home}index.html`, { cacheName })) ?? Response.error();
  }
}

async function asset(request: Request): Promise<Response> {
  return (await caches.match(request, { cacheName, ignoreVary: true })) ?? fetch(request);
}

/** Adds the headers that a plain static host does not send. Shared memory, and so threads, need them. */
function isolated(response: Response): Response {
  // A redirect or a failure is opaque, and cannot be copied.
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  headers.set("Cross-Origin-Opener-Policy", "same-origin");
  headers.set("Cross-Origin-Embedder-Policy", "require-corp");
  // A page that is itself isolated may then embed this one.
  headers.set("Cross-Origin-Resource-Policy", "cross-origin");
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}

scope.addEventListener("install", (event) => event.waitUntil(keepRelease()));
scope.addEventListener("activate", (event) => event.waitUntil(dropOlderReleases()));
scope.addEventListener("fetch", (event) => {
  const path = event.request.url.split(/[?#]/)[0] ?? "";
  // The next release's assets are not in this one's list, and an isolated page refuses a worker without the headers.
  const isAsset = path.startsWith(`${home}assets/`) || RELEASE.files.some((file) => path === home + file);
  if (path === home || path === `${home}index.html`) event.respondWith(page(event.request).then(isolated));
  else if (isAsset) event.respondWith(asset(event.request).then(isolated));
});

export {};
