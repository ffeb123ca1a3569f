/** The built-in problems, for the build and for the scripts beside this file. */

import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { parse } from "smol-toml";

export function problems() {
  return readdirSync("problems")
    .filter((file) => file.endsWith(".toml"))
    .map((file) => {
      const { title, summary, view } = parse(readFileSync(`problems/${file}`, "utf8"));
      const name = basename(file, ".toml");
      return { name, title, summary, preset: `problem=${name}&${view?.opening ?? ""}` };
    });
}
