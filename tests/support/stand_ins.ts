import { exists, file, link, put } from "./machine.ts";

export function withModules(m, modules) {
  if (!exists(m.repo)) m.withRepo();
  put(`${m.repo}/.nounpack/install`, modules);
  return m;
}

const BASICS = ["sh", "env", "git", "cat", "sed", "touch", "true", "readlink"];

/**
 * Leaves on PATH only a few basic tools and these scripts, so that no real package manager can be reached.
 * Returns a function that gives the command lines that the scripts have had since it was last called.
 */
export function standIns(m, scripts) {
  const [folder, log] = [`${m.root}/stand-ins`, `${m.root}/calls`];
  if (!exists(folder)) {
    for (const name of BASICS) put(folder, { [name]: link(m.sh(`which ${name}`).trim()) });
  }
  for (const [name, body] of Object.entries({ sudo: 'shift; exec "$@"', ...scripts })) {
    put(folder, { [name]: file(`#!/bin/sh\nprintf '%s\\n' "${name} $*" >> '${log}'\n${body}\n`, 0o755) });
  }
  m.env.PATH = folder;
  return () => {
    const calls = exists(log) ? Deno.readTextFileSync(log).split("\n").slice(0, -1) : [];
    Deno.writeTextFileSync(log, "");
    return calls;
  };
}
