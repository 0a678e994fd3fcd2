/** What `setup -s` offers: the dotfiles in a home that look like configuration. */
import type { Disk } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { MIB } from "../system/limits.ts";
import { below, child, isWithin, type Path } from "../system/path.ts";
import { NotConfig } from "./not_config.ts";
import { describeRule, reservedName, type Rules } from "./rules.ts";
import { findSecret } from "./secret_guard.ts";
import { walk } from "./walk.ts";

/** A file or folder to offer, and the files in it that would be taken. */
export interface Candidate {
  readonly path: Path;
  readonly files: readonly Path[];
}

export interface Scan {
  readonly candidates: readonly Candidate[];
  readonly passedOver: readonly { readonly path: Path; readonly reason: string }[];
}

/** Past these, it is an app's data and not something that a person wrote. */
const MOST_FILES = 300;
const MOST_BYTES = MIB;

const ODD_KINDS: Readonly<Record<string, string>> = {
  link: "it is a link",
  special: "it is a socket, a FIFO or a device",
  unnamable: "its name is not UTF-8",
};

export interface ScanOptions {
  readonly home: Path;
  readonly rules: Rules;
  /** The repos and dotfiler's own folders. */
  readonly avoid: readonly Path[];
  readonly isTracked: (path: Path) => boolean;
}

export function scanHome(disk: Disk, { home, rules, avoid, isTracked }: ScanOptions): Scan {
  const notConfig = new NotConfig(home, home);
  const passedOver: { path: Path; reason: string }[] = [];

  const objection = (path: Path, isFolder: boolean): string | undefined => {
    const relative = below(home, path);
    if (reservedName(relative)) return "its name is reserved";
    if (rules.matches(relative, isFolder)) {
      return `it is excluded by ${describeRule(rules.explain(relative, isFolder).rule!)}`;
    }
    const found = notConfig.find(disk, path);
    if (found) return `it is ${found.what}`;
    if (isFolder) {
      return disk.node(child(path, ".git")).kind === "absent" ? undefined : "it is a git checkout";
    }
    const node = disk.node(path);
    if (node.kind === "file" && node.size > MOST_BYTES) return "it is large";
    return findSecret(path, disk.content(path)) ??
      (disk.read(path, 4096).includes(0) ? "it is binary" : undefined);
  };

  const accepts = (path: Path, kind: string): boolean => {
    if (isTracked(path) || avoid.some((folder) => isWithin(folder, path))) return false;
    const reason = ODD_KINDS[kind] ?? objection(path, kind === "folder");
    if (reason !== undefined) passedOver.push({ path, reason });
    return reason === undefined;
  };

  const gather = (path: Path, kind: string): Path[] => {
    if (!accepts(path, kind)) return [];
    if (kind === "file") return [path];
    const files: Path[] = [];
    walk(disk, path, (inner, innerKind) => {
      if (files.length > MOST_FILES || !accepts(inner, innerKind)) return false;
      if (innerKind === "file") files.push(inner);
      return true;
    });
    if (files.length <= MOST_FILES) return files;
    passedOver.push({ path, reason: `it holds more than ${MOST_FILES} files` });
    return [];
  };

  const offersIn = (folder: Path): Candidate[] =>
    disk.list(folder).flatMap(({ name, kind }) => {
      const path = child(folder, name);
      if (folder === home && !name.startsWith(".")) return [];
      if (folder === home && name === ".config" && kind === "folder") return offersIn(path);
      try {
        const files = gather(path, kind);
        return files.length > 0 ? [{ path, files }] : [];
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        passedOver.push({ path, reason: error.message });
        return [];
      }
    });

  return { candidates: offersIn(home), passedOver };
}
