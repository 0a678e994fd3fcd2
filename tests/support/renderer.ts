// A renderer for a repo that is only in memory.
import { Renderer } from "../../src/source/manifest/renderer.ts";
import { dialectOf } from "../../src/source/template/dialects/mod.ts";

await dialectOf("go").load();

export const MAIN = "/repo/main";

/** `files` has texts by their paths. */
export function rendererOf(files, layers, options = {}) {
  const bytes = (path) => new TextEncoder().encode(files[path]);
  const node = (path) =>
    path in files
      ? { kind: "file", size: bytes(path).length }
      : { kind: path === "/repo" ? "folder" : "absent" };
  return new Renderer({
    disk: { node, read: bytes, content: () => ({ file: "/" }) },
    repo: "/repo",
    home: "/home/me",
    profile: "home",
    dialect: dialectOf("jinja"),
    includePaths: [],
    layers,
    ...options,
  });
}

export const manifestLayer = (tables) => ({
  where: "",
  table: { file: "/repo/dotfiler.toml", keys: [] },
  ...tables,
});
