import { folder, link, PROJECT, put } from "./machine.ts";

/** A copy of the project with no build, and a PATH with this Deno on it. Its packages are cached, so no network is used. */
export function freshCheckout(m, name = "check out") {
  const checkout = `${m.root}/${name}`;
  put(m.root, { [`${name}/.runtime`]: folder(), "bin/deno": link(Deno.execPath()) });
  m.exec("sh", [
    "-ec",
    'cp -R .gitignore src scripts dotfiler deno.json deno.lock dotfiles_exclude "$1"; [ ! -d install ] || cp -R install "$1"; mkdir "$1/.runtime/cache"; cp -R .runtime/cache/npm .runtime/cache/dl "$1/.runtime/cache"',
    "sh",
    checkout,
  ], { cwd: PROJECT });
  m.env.PATH = `${m.root}/bin:${m.env.PATH}`;
  return checkout;
}
