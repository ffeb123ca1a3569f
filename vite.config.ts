import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { defineConfig, type Plugin } from "vite";
import { problems } from "./scripts/problems.mjs";

const ATLAS = "assets/atlas/";

/** Tells the service worker which files make up this release, and gives the release a name. */
function listRelease(): Plugin {
  return {
    name: "list-release",
    writeBundle({ dir = "dist" }): void {
      const files = readdirSync(dir, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => relative(dir, join(entry.parentPath, entry.name)).replaceAll("\\", "/"))
        // Every browser that runs the page takes KaTeX's fonts as woff2.
        .filter((file) => file !== "sw.js" && !/\.(ttf|woff)$/.test(file))
        // The atlas's pictures are twice the size of all the rest, and few visitors open it.
        .filter((file) => !file.startsWith(ATLAS))
        .sort();
      const hash = createHash("sha256");
      for (const file of files) hash.update(readFileSync(join(dir, file)));
      const release = JSON.stringify({ name: hash.digest("hex").slice(0, 12), files });
      const worker = join(dir, "sw.js");
      writeFileSync(worker, `const RELEASE = ${release};\n${readFileSync(worker, "utf8")}`);
    },
  };
}

export default defineConfig({
  base: "./",
  publicDir: "www/public",
  define: { PROBLEM_WORDS: problems().map(({ name, title, summary }) => ({ name, title, summary })) },
  plugins: [listRelease()],
  // Elsewhere the service worker adds these, from the second visit on.
  preview: {
    headers: {
      "Cross-Origin-Opener-Policy": "same-origin",
      "Cross-Origin-Embedder-Policy": "require-corp",
      "Cross-Origin-Resource-Policy": "cross-origin",
    },
  },
  worker: { format: "es" },
  build: {
    target: "es2022",
    license: { fileName: "licences.md" },
    // The content security policy allows no data: addresses.
    assetsInlineLimit: 0,
    rolldownOptions: {
      input: { page: "index.html", sw: "www/offline/service-worker.ts" },
      output: {
        entryFileNames: ({ name }): string => (name === "sw" ? "sw.js" : "assets/[name]-[hash].js"),
        assetFileNames: ({ originalFileNames }): string =>
          `${originalFileNames.some((file) => file.includes("docs/validation/")) ? ATLAS : "assets/"}[name]-[hash][extname]`,
      },
    },
  },
});
