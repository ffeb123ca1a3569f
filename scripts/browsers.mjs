/** Chromium, Firefox and WebKit behind one small interface, with software WebGPU where there can be any. */

import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { chromiumOptions, onPath } from "./harness.mjs";

const VIEWPORT = { width: 1366, height: 768 };
/** With no name look-ups, Firefox's own background services reach nobody. */
const FIREFOX_PREFERENCES = {
  "dom.webgpu.enabled": true,
  "gfx.webgpu.ignore-blocklist": true,
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "toolkit.telemetry.enabled": false,
  "browser.download.folderList": 2,
  "browser.download.alwaysOpenPanel": false,
};

/** Calls `look` until it gives something. */
async function until(what, look) {
  for (let tries = 0; tries < 600; tries++) {
    const found = await look();
    if (found) return found;
    await sleep(100);
  }
  throw new Error(`${what} never came`);
}

async function byPuppeteer(optionsFor) {
  const folder = mkdtempSync(join(tmpdir(), "psiwave-downloads-"));
  const browser = await puppeteer.launch({ defaultViewport: VIEWPORT, ...optionsFor(folder) });
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url),
    evaluate: (work, ...words) => page.evaluate(work, ...words),
    screenshot: async () => Buffer.from(await page.screenshot()),
    // A download has passing names of its own, and Firefox holds the last with an empty file until all has come.
    async download(click, name) {
      const path = join(folder, name);
      await page.evaluate(click);
      await until("the download", () => statSync(path, { throwIfNoEntry: false })?.size);
      const bytes = readFileSync(path);
      rmSync(path);
      return bytes;
    },
    close: () => browser.close().finally(() => rmSync(folder, { recursive: true })),
  };
}

function chromium(flags) {
  const { executablePath, args } = chromiumOptions(true, flags);
  return byPuppeteer((downloadPath) => ({
    executablePath,
    args: process.getuid?.() === 0 ? [...args, "--no-sandbox"] : args,
    downloadBehavior: { policy: "allow", downloadPath },
  }));
}

function firefox() {
  return byPuppeteer((folder) => ({
    browser: "firefox",
    executablePath: onPath("firefox-esr", "firefox"),
    extraPrefsFirefox: { ...FIREFOX_PREFERENCES, "browser.download.dir": folder },
  }));
}

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

function miniBrowser() {
  const folders = readdirSync("/usr/lib").map((folder) => join("/usr/lib", folder));
  const places = folders.flatMap((folder) => ["4.1", "4.0"].map((api) => `${folder}/webkit2gtk-${api}/MiniBrowser`));
  const found = process.env.MINIBROWSER ?? places.find(existsSync);
  if (!found) throw new Error("WebKitGTK's MiniBrowser was not found; name it in MINIBROWSER");
  return found;
}

/** WebKitGTK has no WebGPU. Its locale here is "C", which is no language tag. */
async function webkit() {
  const port = await freePort();
  const env = { ...process.env, LC_ALL: "C", JSC_useSharedArrayBuffer: "1" };
  const words = ["--auto-servernum", onPath("WebKitWebDriver"), `--port=${port}`];
  const driver = spawn(onPath("xvfb-run"), words, { env, stdio: "ignore", detached: true });
  const stop = () => process.kill(-driver.pid);
  const ask = async (method, path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  };
  const alwaysMatch = {
    "webkitgtk:browserOptions": { binary: miniBrowser(), args: ["--automation"] },
    timeouts: { script: 120_000 },
  };
  const { sessionId } = await until("WebKit's driver", () => ask("GET", "/status").catch(() => null))
    .then(() => ask("POST", "/session", { capabilities: { alwaysMatch } }))
    .catch((thrown) => stop() && Promise.reject(thrown));
  const session = `/session/${sessionId}`;
  const evaluate = (work, ...args) =>
    ask("POST", `${session}/execute/sync`, { script: `return (${work})(...arguments)`, args });
  return {
    // On a busy machine this driver answers before the page's scripts have run.
    async goto(url) {
      await ask("POST", `${session}/url`, { url });
      await until("the page's load", () => evaluate(() => document.readyState === "complete"));
    },
    evaluate,
    screenshot: async () => Buffer.from(await ask("GET", `${session}/screenshot`), "base64"),
    // MiniBrowser asks where to save in a dialog that no driver reaches, so the file is taken as it is offered.
    async download(click) {
      await evaluate(() => {
        const blobs = new Map();
        const { createObjectURL } = URL;
        URL.createObjectURL = (blob) => [...blobs.set(createObjectURL(blob), blob).keys()].at(-1);
        window.offered = new Promise((resolve) => {
          HTMLAnchorElement.prototype.click = function () {
            resolve(blobs.get(this.href).text());
          };
        });
      });
      await evaluate(click);
      return Buffer.from(await evaluate(() => window.offered));
    },
    close: () => ask("DELETE", session).finally(stop),
  };
}

export const BROWSERS = { Chromium: chromium, Firefox: firefox, WebKit: webkit };
