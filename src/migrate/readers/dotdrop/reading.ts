/** What the parts of the dotdrop reader share while they read the config as one profile sees it. */
import { Renderer } from "../../../source/manifest/renderer.ts";
import { dotdropDialect } from "../../../source/template/dialects/dotdrop.ts";
import type { Disk } from "../../../system/disk.ts";
import type { Path } from "../../../system/path.ts";
import type { Description } from "../../description.ts";
import type { Table } from "../../shared/values.ts";
import { tablesOf, type Variables } from "./variables.ts";

export interface Reading {
  readonly disk: Disk;
  readonly description: Description;
  /** Undefined for what holds without a profile. */
  readonly profile?: string;
  /** Parsed files, which every profile reads again. */
  readonly documents: Map<Path, Table>;
}

/** It runs no command: a dynvariable is a `NeedsCommand` failure. */
export function rendererFor(
  { disk, description: { repo, home }, profile }: Reading,
  variables: Variables,
  includePaths: Path[] = [],
): Renderer {
  const layers = [{ ...tablesOf(variables), where: "" }];
  return new Renderer({
    disk,
    repo,
    home,
    profile: profile ?? "default",
    dialect: dotdropDialect,
    includePaths,
    layers,
  });
}
