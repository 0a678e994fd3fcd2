/** dotdrop's templates: Jinja with `@@` inside each delimiter, and the names that dotdrop gives them. */
import { distroNames, distroVersion } from "../../../system/machine.ts";
import type { Dialect, PackageFacts } from "../dialect.ts";
import { jinjaWith } from "./jinja.ts";

function linkKind({ placement }: PackageFacts): string {
  if (placement === "copy") return "nolink";
  return placement === "link-children" ? "link_children" : "absolute";
}

export const dotdropDialect: Dialect = {
  ...jinjaWith({ mark: "@@", trimsBlocks: true }),
  // dotdrop's own words, so that the files which it placed are still right.
  header: "This dotfile is managed using dotdrop",
  needsTags: true,
  builtIns: {
    release: () => Deno.osRelease().toLowerCase(),
    distro_id: () => distroNames()[0] ?? Deno.build.os,
    distro_like: () => distroNames().slice(1).join(" "),
    distro_version: distroVersion,
  },
  packageNames: (tree, file) => ({
    _dotfile_key: tree.package,
    _dotfile_link: linkKind(tree),
    _dotfile_abs_src: tree.source,
    _dotfile_abs_dst: tree.target,
    _dotfile_sub_abs_src: file,
    _dotfile_sub_abs_dst: file && tree.targetOf(file),
  }),
};
