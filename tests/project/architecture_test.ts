// The shape of the source: imports point downward, there are no cycles, and planning touches no file.
import { assert, assertEquals } from "@std/assert";
import { PROJECT, snapshot } from "../support/machine.ts";

const LAYERS = [
  "system",
  "source",
  "plan",
  "git",
  "apply",
  "login",
  "manage",
  "sync",
  "install",
  "migrate",
  "doctor",
  "tui",
  "cli",
  "main.ts",
];
const sources = Object.keys(snapshot(`${PROJECT}/src`)).filter((name) => /\.tsx?$/.test(name));
const text = (name) => Deno.readTextFileSync(`${PROJECT}/src/${name}`);

function importsOf(name, { types }) {
  const found = text(name).matchAll(/(?:^import (type )?[^;"]*|import\()"(\.[^"]*\.tsx?)"/gm);
  return [...found].filter(([, type]) => types || !type).map(([, , path]) =>
    new URL(path, `file:///${name}`).pathname.slice(1)
  );
}

Deno.test("imports point downward", () => {
  const layer = (name) => LAYERS.indexOf(name.split("/")[0]);
  for (const name of sources) {
    for (const imported of importsOf(name, { types: true })) {
      assert(layer(imported) <= layer(name), `${name} imports ${imported}`);
    }
  }
});

Deno.test("there is no import cycle", () => {
  const cleared = new Set();
  const visit = (name, trail) => {
    assert(!trail.includes(name), [...trail, name].join(" -> "));
    if (!cleared.has(name)) {
      importsOf(name, { types: true }).forEach((imported) => visit(imported, [...trail, name]));
    }
    cleared.add(name);
  };
  sources.forEach((name) => visit(name, []));
});

Deno.test("planning makes no system call of its own", () => {
  assertEquals(
    sources.filter((name) => name.startsWith("plan/") && /\bDeno\.|real_disk/.test(text(name))),
    [],
  );
});
