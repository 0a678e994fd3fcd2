// For generated repos, homes and commands: the preview is exact, a second run does nothing, and undo restores.
import { assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { file, folder, link, put, withMachine } from "../support/machine.ts";
import { assertPromises } from "../support/promises.ts";
import { check } from "../support/property.ts";

// Few names, so that the repo and the home collide often.
const path = fc.array(fc.constantFrom(".a", "b c", "d"), { minLength: 1, maxLength: 3 }).map((names) =>
  names.join("/")
);
const plainFile = fc.tuple(fc.constantFrom("one", "two", ""), fc.constantFrom(0o644, 0o755, 0o600)).map((
  args,
) => file(...args));
const anyLink = fc.tuple(fc.constantFrom("", "../", "REPO/", "HOME/"), path).map((parts) =>
  link(parts.join(""))
);
const tree = (...kinds) => fc.array(fc.tuple(path, fc.oneof(...kinds)), { minLength: 1, maxLength: 7 });
const repoTree = tree(plainFile, plainFile, plainFile, anyLink);
const homeTree = tree(plainFile, plainFile, anyLink, fc.constantFrom(folder(), folder(0o700)));

const command = fc.oneof(
  fc.constantFrom(["setup", "-uy"], ["setup", "-uy"], ["setup", "-u"], ["setup", "-un"]),
  fc.constantFrom(["setup", "-uy"], ["unlink"], ["unlink", "--restore"]),
  fc.tuple(fc.constantFrom("-iy", "-ty", "-x", "-uiy"), fc.constantFrom(".a", "b c", "d")).map((
    args,
  ) => ["setup", ...args]),
);

/** Writes each item over whatever is in its way, never through a link. */
function lay(m, top, items) {
  for (const [name, value] of items) {
    m.exec("sh", [
      "-c",
      'for p; do if [ -L "$p" ] || [ ! -d "$p" ]; then rm -f "$p"; fi; done; rm -rf "$p"',
      "sh",
      ...name.split("/").map((_, i, names) => `${top}/${names.slice(0, i + 1).join("/")}`),
    ]);
    put(top, {
      [name]: typeof value.link === "string"
        ? link(value.link.replace("REPO", m.repo).replace("HOME", m.home))
        : value,
    });
  }
}

Deno.test("any command on any repo and home keeps the three promises", () =>
  check(
    fc.asyncProperty(
      repoTree,
      fc.option(repoTree, { freq: 2 }),
      homeTree,
      command,
      (first, later, home, args) =>
        withMachine((m) => {
          lay(m, m.withRepo().repo, first);
          if (later) {
            assertEquals(m.run("setup", "-u").signal, null);
            lay(m, m.repo, later);
          }
          m.commit();
          lay(m, m.home, later ? home.slice(0, 2) : home);
          assertPromises(m, args);
        }),
    ),
    40,
  ));

const MODES = ["link", "link-dir", "link-children", "copy", "hardlink", "template", "secret"];

function manifestFor(mode) {
  const how = {
    template: 'templates = ["*"]',
    secret: `decode = 'tr a-z A-Z < "$1" > "$2"'\nencode = 'tr A-Z a-z < "$1" > "$2"'`,
  };
  return `mirror = false\n[packages.p]\ntarget = "~/d"\n${how[mode] ?? `mode = "${mode}"`}`;
}

const mode = fc.constantFrom(...MODES);
const modeCommand = fc.constantFrom(
  ["setup", "-uy"],
  ["setup", "-uy"],
  ["setup", "-u"],
  ["unlink"],
  ["unlink", "--restore"],
  ["ingest", "--changed", "-y"],
  ["setup", "-x", "d"],
);
const edits = fc.array(fc.tuple(path.map((name) => `d/${name}`), plainFile), { maxLength: 2 });

Deno.test("so does every mode, and every change from one mode to another", () =>
  check(
    fc.asyncProperty(
      tree(plainFile),
      tree(plainFile),
      edits,
      mode,
      mode,
      modeCommand,
      (first, later, home, from, to, args) =>
        withMachine((m) => {
          lay(m, `${m.withRepo({ "dotfiler.toml": manifestFor(from) }).repo}/p`, first);
          m.ok("setup", "-u");
          lay(m, `${m.repo}/p`, later.slice(0, 2));
          m.commit({ "dotfiler.toml": manifestFor(to) });
          lay(m, m.home, home);
          assertPromises(m, args);
        }),
    ),
    30,
  ));
