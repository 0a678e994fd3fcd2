/** The modes of what is not an entry: folders, and the files in a folder that is linked whole. */
import type { Entry, Wanted } from "../source/entry.ts";
import { tryFollow } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import { octal } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import { guardedInRepo, isGuarded } from "./guarded.ts";
import type { Scope } from "./scope.ts";
import type { ManagedPath } from "./states.ts";

/** Returns the path, if it had one of the `forbidden` permissions. */
function takeAway(draft: Draft, target: Path, forbidden: number): ManagedPath[] {
  const realPath = tryFollow(draft, target);
  const node = realPath && draft.node(realPath);
  if (!realPath || !node || !("mode" in node) || (node.mode & forbidden) === 0) return [];
  const mode = node.mode & ~forbidden;
  draft.act({ verb: "chmod", path: target, note: octal(mode) });
  draft.chmod(realPath, mode);
  return [{ target, realPath, state: { kind: "wrong mode", reason: `its mode should be ${octal(mode)}` } }];
}

export function tightenGuarded(draft: Draft, entry: Entry): ManagedPath[] {
  return guardedInRepo(draft, entry).flatMap(([path, forbidden]) => takeAway(draft, path, forbidden));
}

/** What was noted as private, or is guarded, loses the permissions that it must not have. */
export function tightenModes(draft: Draft, { privateModes, entries }: Wanted, scope: Scope): ManagedPath[] {
  const noted = [...privateModes].filter(([target]) => scope.touches(target));
  const guarded = entries.filter(({ target }) => isGuarded(target) && scope.includes(target));
  return [
    ...noted.flatMap(([target, mode]) => takeAway(draft, target, 0o077 & ~mode)),
    ...guarded.flatMap((entry) => tightenGuarded(draft, entry)),
  ];
}
