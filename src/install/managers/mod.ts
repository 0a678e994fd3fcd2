import { apt } from "./apt.ts";
import { brew, cask } from "./brew.ts";
import { cargo } from "./cargo.ts";
import { dnf } from "./dnf.ts";
import { npm } from "./npm.ts";
import { pacman } from "./pacman.ts";
import { uv } from "./uv.ts";

/** By their key in a module, in the order that they are tried. */
export const MANAGERS = { apt, dnf, pacman, brew, cask, uv, npm, cargo } as const;

export type ManagerName = keyof typeof MANAGERS;

export const MANAGER_NAMES = Object.keys(MANAGERS) as ManagerName[];
