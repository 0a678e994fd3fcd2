import { link, PROJECT, put } from "./machine.ts";

/** Gives a copy of the project the packages that this one has fetched, so that its first build needs no network. */
export function seedRuntime(m, runtime) {
  m.exec("sh", ["-ec", 'mkdir -p "$1/cache"; cp -R npm dl "$1/cache"', "sh", runtime], {
    cwd: `${PROJECT}/.runtime/cache`,
  });
}

const PARTS = `.gitignore LICENSE check_update.zsh completions completions.zsh deno.json deno.lock dotfiler
  dotfiles_exclude example_install man package.json scripts src`;

/** A copy of the project with no build, and a PATH with this Deno on it. */
export function freshCheckout(m, name = "check out") {
  const checkout = `${m.root}/${name}`;
  put(m.root, { "bin/deno": link(Deno.execPath()) });
  seedRuntime(m, `${checkout}/.runtime`);
  m.exec("cp", ["-R", ...PARTS.split(/\s+/), checkout], { cwd: PROJECT });
  m.env.PATH = `${m.root}/bin:${m.env.PATH}`;
  return checkout;
}
