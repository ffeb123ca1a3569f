/** The page is cross-origin isolated where it can be, and takes no markup or script from what it is given. */

import { readFileSync } from "node:fs";
import { preview } from "vite";
import { SUB_PATH } from "../../scripts/harness.mjs";
import { inWorker } from "./faults";
import { button, expect, openFile, runTo, shutDown, status, test } from "./support";

const isolation = async (page) => [
  await page.evaluate(() => crossOriginIsolated),
  await inWorker(page, () => crossOriginIsolated),
];

test.describe("with a service worker", () => {
  test.use({ serviceWorkers: "allow" });

  test("the second visit is isolated, the first is left alone, and embeds go on working", async ({
    page,
    open,
    serve,
  }) => {
    const routes = {};
    const site = await serve(routes);
    let loads = 0;
    page.on("load", () => loads++);
    await open(`${site.url}?n=8&paused=1`);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await runTo(page, 0.1);
    expect([loads, ...(await isolation(page))]).toEqual([1, false, false]);
    await open(`${site.url}?n=8&paused=1`);
    expect(await isolation(page)).toEqual([true, true]);

    // Another port is another origin of the same site, so the embed shares the service worker.
    const embedding = `<!doctype html><link rel="icon" href="/"><iframe src="${site.url}?n=8&embed=1"></iframe>`;
    for (const isIsolated of [false, true]) {
      const host = await serve({ "/": () => embedding }, { isIsolated });
      await open(`${site.url}?n=8&paused=1`);
      await page.goto(host.origin);
      const [, embed] = page.frames();
      expect((await runTo(embed, 0.1)).time).toBe(0.1);
      expect(await embed.evaluate(() => [crossOriginIsolated, !!navigator.serviceWorker.controller])).toEqual([
        false,
        true,
      ]);
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(isIsolated);
    }

    // The next release's worker has a name that this service worker has never heard of.
    const [, script] = /src="\.\/(assets\/page-[^"]+)"/.exec(readFileSync("dist/index.html", "utf8"));
    const code = readFileSync(`dist/${script}`, "utf8");
    const [worker] = /index-[\w-]+\.js/.exec(code);
    routes[`${SUB_PATH}assets/next.js`] = () => readFileSync(`dist/assets/${worker}`);
    await open(`${site.url}?n=8&paused=1`);
    const answer = () =>
      new Promise((resolve) => {
        const next = new Worker("assets/next.js", { type: "module" });
        [next.onmessage, next.onerror] = [() => resolve("answered"), () => resolve("refused")];
        next.postMessage({ id: "1", type: "APPLY", path: ["problems"], argumentList: [] });
      });
    expect(await page.evaluate(answer)).toBe("answered");

    await shutDown(page, site);
    await open(`${site.url}?n=8&paused=1`);
    expect(await isolation(page)).toEqual([true, true]);
  });
});

test("vite preview isolates the first visit", async ({ page, open }) => {
  const server = await preview({ logLevel: "silent", preview: { host: "127.0.0.1", port: 0 } });
  await open(`${server.resolvedUrls.local[0]}?n=8&paused=1`);
  expect(await isolation(page)).toEqual([true, true]);
  await shutDown(page, server);
});

test("markup in a title, a file's name or a column's name stays text", async ({ page, open }) => {
  const markup = `"><marquee onstart='alert(1)'>&amp;`;
  await page.emulateMedia({ reducedMotion: "reduce" });
  await open("?n=8");
  const source = readFileSync("problems/orszag-tang.toml", "utf8").replace(/^n = \d+$/m, "n = 8");
  await openFile(page, "a.toml", Buffer.from(source.replace('"Orszag–Tang vortex"', JSON.stringify(markup))));
  await expect(page).toHaveTitle(`${markup} · psiwave`);
  await button(page, "Share").click();
  await button(page, "Embed").click();
  const pasted = await page.evaluate(
    (code) => [...new DOMParser().parseFromString(code, "text/html").body.children].map(({ title }) => title),
    await page.getByLabel("Embed: text").inputValue(),
  );
  expect(pasted).toEqual([markup]);
  await page.keyboard.press("Escape");
  await expect(page.locator("marquee")).toHaveCount(0);

  await openFile(page, markup, Buffer.from("x,y,vx [<marquee>]\n0,0,1\n1,0,nan\n"));
  await expect(page.getByRole("alert")).toContainText(`${markup}: line 3: vx [<marquee>] is "nan"`);
  await expect(page.locator("marquee")).toHaveCount(0);
});

test("the content security policy blocks injected scripts, styles and pictures", async ({ page, site }) => {
  await page.goto(`${site.url}?n=8&paused=1`);
  await status(page);
  await page.evaluate(() => {
    window.blocked = [];
    addEventListener("securitypolicyviolation", ({ effectiveDirective }) => window.blocked.push(effectiveDirective));
    const picture = URL.createObjectURL(new Blob(['<svg xmlns="http://www.w3.org/2000/svg"/>']));
    const injected = `<script>window.ran = 1</script><style>p{color:red}</style><img src="${picture}" onerror="window.ran = 1">`;
    document.body.append(document.createRange().createContextualFragment(injected));
    setTimeout("window.ran = 1");
  });
  await expect
    .poll(() => page.evaluate(() => [...new Set(window.blocked)].sort()))
    .toEqual(["img-src", "script-src", "script-src-attr", "script-src-elem", "style-src-elem"]);
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
});
