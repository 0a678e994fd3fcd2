/** File systems that ignore case and Unicode form, as macOS's usually do. Nothing says which do, so we look. */
import { type Disk, tryFollow } from "./disk.ts";
import { unlessFailure } from "./errors.ts";
import { baseName, child, foldName, parent, type Path, ROOT } from "./path.ts";

/** Another spelling of the name, if it has one. */
export function respelled(name: string): string | undefined {
  return [name.toUpperCase(), name.toLowerCase(), name.normalize("NFD"), name.normalize("NFC")].find((
    other,
  ) => other !== name);
}

function namesIn(disk: Disk, folder: Path): string[] {
  return unlessFailure(() => disk.list(folder).map(({ name }) => name)) ?? [];
}

/** Whether the folder, or for an empty or a new one the nearest above it, finds a name under another spelling. */
function ignoresSpelling(disk: Disk, folder: Path): boolean {
  const names = disk.node(folder).kind === "folder" ? namesIn(disk, folder) : [];
  const other = names.map(respelled).find((name) => name !== undefined);
  if (other === undefined) return folder !== ROOT && ignoresSpelling(disk, parent(folder));
  return !names.includes(other) && disk.node(child(folder, other)).kind !== "absent";
}

/** For two paths that `foldName` makes equal: whether they are one path here. */
export function areOnePath(disk: Disk, a: Path, b: Path): boolean {
  if (a === b) return true;
  if (!areOnePath(disk, parent(a), parent(b))) return false;
  if (baseName(a) === baseName(b)) return true;
  const found = [a, b].filter((path) => disk.node(path).kind !== "absent").length;
  if (found === 0) return ignoresSpelling(disk, parent(a));
  const names = namesIn(disk, parent(a));
  return found === 2 && !(names.includes(baseName(a)) && names.includes(baseName(b)));
}

/** The path below `top` with each name as its folder lists it. */
export function spellingOnDisk(disk: Disk, top: Path, path: Path): Path {
  if (path === top) return top;
  const [folder, name] = [spellingOnDisk(disk, top, parent(path)), baseName(path)];
  const real = tryFollow(disk, folder);
  const has = (spelling: string | undefined): boolean =>
    !!real && !!spelling && disk.node(child(real, spelling)).kind !== "absent";
  const couldBeListedOtherwise = has(name) &&
    [respelled(name), name.normalize("NFD"), name.normalize("NFC")].some((other) =>
      other !== name && has(other)
    );
  const names = couldBeListedOtherwise ? namesIn(disk, real!) : [];
  return child(
    folder,
    names.includes(name) ? name : names.find((listed) => foldName(listed) === foldName(name)) ?? name,
  );
}
