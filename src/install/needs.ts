import type { Offer } from "./declaration.ts";
import { type ManagerName, MANAGERS } from "./managers/mod.ts";

/** A package that is still to be got, and the ways that are left. */
export interface Need {
  readonly name: string;
  offers: readonly Offer[];
  readonly reinstall: boolean;
  /** The managers that were tried and do not have it, and those that this machine does not have. */
  readonly lackedBy: ManagerName[];
  readonly absentManagers: ManagerName[];
  isDone: boolean;
}

export function newNeed(name: string, offers: readonly Offer[], reinstall = false): Need {
  return { name, offers, reinstall, lackedBy: [], absentManagers: [], isDone: false };
}

export function namesOf(needs: readonly Need[]): string[] {
  return [...new Set(needs.flatMap(({ offers }) => offers[0]!.names))];
}

/** The needs whose next offer has none of these names. */
export function without(needs: readonly Need[], names: readonly string[]): Need[] {
  return needs.filter((need) => !namesOf([need]).some((name) => names.includes(name)));
}

export function whySkipped({ lackedBy, absentManagers }: Need, dryRun: boolean): string {
  const wanting = absentManagers.filter((manager) => lackedBy.length === 0 || !MANAGERS[manager].system);
  const later = dryRun ? ", unless an earlier step installs it" : "";
  const reasons = [
    lackedBy.length > 0 && `not in ${lackedBy.join(" or ")}`,
    wanting.length > 0 && `needs ${wanting.join(" or ")}${later}`,
  ];
  return reasons.filter(Boolean).join("; ") || "no manager is named for it";
}
