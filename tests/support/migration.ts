import { assertEquals } from "@std/assert";
import { exists, put } from "./machine.ts";

/** What a program would read in a home: each file's bytes and executable bit, through any links. */
export function seenIn(home, skip = [".dotfiles", ".config/dotfiler"]) {
  const seen = {};
  const visit = (prefix) => {
    for (const { name } of Deno.readDirSync(`${home}/${prefix}`)) {
      const [relative, path] = [prefix + name, `${home}/${prefix}${name}`];
      if (skip.includes(relative) || name === ".git") continue;
      if (!exists(`${path}/.`) && Deno.lstatSync(path).isSymlink && !resolves(path)) {
        seen[relative] = "(a dead link)";
      } else if (Deno.statSync(path).isDirectory) visit(`${relative}/`);
      else {seen[relative] = (Deno.statSync(path).mode & 0o100 ? "(executable) " : "") +
          new TextDecoder("latin1").decode(Deno.readFileSync(path));}
    }
  };
  visit("");
  return seen;
}

function resolves(path) {
  try {
    return !!Deno.statSync(path);
  } catch {
    return false;
  }
}

/** Puts another tool's repo at ~/.dotfiles, and migrates it by detection alone. Returns what was not carried over. */
export function migrated(m, tool, tree, ...args) {
  put(m.repo, tree);
  const { out, err } = m.ok("migrate", ...args);
  assertEquals(/^write .*dotfiler\.toml \(from (.*)\)$/m.exec(out)?.[1], tool);
  return err.match(/(?<=not carried over: ).*/g) ?? [];
}
