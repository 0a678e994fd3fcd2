import type { Reader } from "./reader.ts";
import { dartgun } from "./readers/dartgun.ts";
import { dfm } from "./readers/dfm.ts";
import { dotFiler } from "./readers/dot_filer.ts";
import { dotbot } from "./readers/dotbot.ts";
import { dotctl } from "./readers/dotctl.ts";
import { dotdrop } from "./readers/dotdrop.ts";
import { dotfilerJs } from "./readers/dotfiler_js.ts";
import { dotfilesLinker } from "./readers/dotfileslinker.ts";
import { dotfilesrc } from "./readers/dotfilesrc.ts";
import { dotm } from "./readers/dotm.ts";
import { homeDir } from "./readers/home_dir.ts";
import { knot } from "./readers/knot.ts";
import { lnk } from "./readers/lnk.ts";
import { rcm } from "./readers/rcm.ts";
import { stow } from "./readers/stow.ts";

export const READERS: readonly Reader[] = [
  stow,
  dotdrop,
  dotbot,
  rcm,
  knot,
  dotctl,
  dartgun,
  dotfilerJs,
  dotfilesrc,
  dotm,
  dfm,
  dotfilesLinker,
  lnk,
  dotFiler,
  homeDir,
];
