/** A plain static server and a Chromium, for the browser tests and the scripts beside this file. */

import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join, normalize } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";

/** The site is served from here, to show that it needs no particular path. */
export const SUB_PATH = "/some/sub-path/";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
};
const ISOLATING = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
  "cross-origin-resource-policy": "cross-origin",
};
const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
/** These give a software WebGPU adapter. Without them there is none. */
const WEBGPU = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-webgpu-adapter=swiftshader",
  "--use-angle=swiftshader",
];

export const UNCOMPOSED = ["--disable-gpu-compositing"];

export function onPath(...names) {
  const found = names
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);
  if (!found) throw new Error(`${names[0]} is not on the PATH`);
  return found;
}

const CHROMIUMS = ["chromium", "chromium-browser", "google-chrome"];

export function chromiumOptions(hasWebGpu, flags = [], programs = CHROMIUMS) {
  const executablePath = process.env.CHROMIUM ?? onPath(...programs);
  return { executablePath, args: [...QUIET, ...(hasWebGpu ? WEBGPU : []), ...flags] };
}

/** Prefers Chromium's headless shell. The whole browser builds a window and its toolbar for every test. */
export const shellOptions = (hasWebGpu, flags) =>
  chromiumOptions(hasWebGpu, flags, ["chromium-headless-shell", ...CHROMIUMS]);

/** Sends a folder's files gzipped, in packets that take turns on one line of this speed. */
function slowLine(root, bitsPerSecond) {
  const PACKET_BYTES = 16_384;
  const files = readdirSync(root, { recursive: true }).map((file) => join(root, file));
  // A host would have these ready.
  const zipped = new Map(
    files.filter((file) => statSync(file).isFile()).map((file) => [file, gzipSync(readFileSync(file))]),
  );
  let freeAt = 0;
  return async (file, response) => {
    for (let rest = zipped.get(file); rest.length > 0; rest = rest.subarray(PACKET_BYTES)) {
      const packet = rest.subarray(0, PACKET_BYTES);
      freeAt = Math.max(freeAt, performance.now()) + (8000 * packet.length) / bitsPerSecond;
      await sleep(freeAt - performance.now());
      response.write(packet);
    }
    response.end();
  };
}

/**
 * Serves `dist/`. `routes` maps further paths to functions that give their text; `sent` lists the files served.
 * `isIsolated` sends the headers that make a page cross-origin isolated. `prelude` gives code to run in the solver's
 * worker ahead of its own, `headers` are sent besides, `root` is another folder to serve, and `bitsPerSecond` slows
 * the line.
 */
export async function serve(
  routes = {},
  { isIsolated = false, prelude = () => "", headers = {}, root = "dist", bitsPerSecond } = {},
) {
  const sent = [];
  const sendSlowly = bitsPerSecond && slowLine(root, bitsPerSecond);
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://127.0.0.1");
    const file = join(root, normalize(`/${pathname.slice(SUB_PATH.length) || "index.html"}`));
    const isFile = pathname.startsWith(SUB_PATH) && existsSync(file) && statSync(file).isFile();
    const body = routes[pathname]?.(searchParams) ?? (isFile ? readFileSync(file) : null);
    const isSolver = /assets.index-.*\.js$/.test(file);
    if (isFile) sent.push(file);
    response.writeHead(body === null ? 404 : 200, {
      "content-type": TYPES[extname(isFile ? file : pathname)] ?? (isFile ? "application/octet-stream" : "text/html"),
      ...(isIsolated ? ISOLATING : {}),
      ...(isFile && sendSlowly ? { "content-encoding": "gzip" } : {}),
      ...headers,
    });
    if (isFile && sendSlowly) sendSlowly(file, response);
    else response.end(isSolver ? prelude() + body : (body ?? ""));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const origin = `http://127.0.0.1:${server.address().port}`;
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  return { origin, url: origin + SUB_PATH, sent, close };
}
