/** The names that dotdrop gives its templates, so that they work unchanged under `syntax = "dotdrop"`. */
import { distroNames, distroVersion } from "../../system/machine.ts";
import type { Path } from "../../system/path.ts";
import { targetIn, type Tree } from "../layout.ts";

export const DOTDROP_FACTS: Readonly<Record<string, () => string>> = {
  release: () => Deno.osRelease().toLowerCase(),
  distro_id: () => distroNames()[0] ?? Deno.build.os,
  distro_like: () => distroNames().slice(1).join(" "),
  distro_version: distroVersion,
};

/** For a package, and with `file` for one of its templates. */
export function dotfileNames(tree: Tree, file?: Path): Record<string, unknown> {
  return {
    _dotfile_key: tree.package,
    _dotfile_link: tree.mode === "copy"
      ? "nolink"
      : tree.mode === "link-children"
      ? "link_children"
      : "absolute",
    _dotfile_abs_src: tree.source,
    _dotfile_abs_dst: tree.target,
    _dotfile_sub_abs_src: file,
    _dotfile_sub_abs_dst: file && targetIn(tree, file),
  };
}
