/** Which package has a file, by the manifest's text alone: whether or not this machine places it. */
import { baseName } from "../../system/path.ts";
import type { Manifest, PackageSpec } from "./schema.ts";

export interface PackageOfFile {
  readonly spec: PackageSpec;
  readonly pathInPackage: string;
}

/** `relative` starts at the repo. Of packages inside one another, the innermost has the file. */
export function nearestPackage({ packages = {} }: Manifest, relative: string): PackageOfFile | undefined {
  const holders: PackageOfFile[] = [];
  for (const [name, spec] of Object.entries(packages)) {
    const source = (spec.source ?? name).replace(/^\.\/|\/$/g, "");
    if (source === relative) return { spec, pathInPackage: baseName(relative) };
    const start = source === "." || source === "" ? "" : `${source}/`;
    if (relative.startsWith(start)) holders.push({ spec, pathInPackage: relative.slice(start.length) });
  }
  return holders.sort((a, b) => a.pathInPackage.length - b.pathInPackage.length)[0];
}
