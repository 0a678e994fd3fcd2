import type { Reader } from "./reader.ts";
import { bare } from "./readers/bare.ts";
import { chezmoi } from "./readers/chezmoi/reader.ts";
import { dartgun } from "./readers/dartgun.ts";
import { dfm } from "./readers/dfm.ts";
import { dotFiler } from "./readers/dot_filer.ts";
import { dotbot } from "./readers/dotbot/reader.ts";
import { dotctl } from "./readers/dotctl.ts";
import { dotdrop } from "./readers/dotdrop/reader.ts";
import { dotfilerJs } from "./readers/dotfiler_js.ts";
import { dotfilesLinker } from "./readers/dotfileslinker.ts";
import { dotfilesrc } from "./readers/dotfilesrc/reader.ts";
import { dotm } from "./readers/dotm/reader.ts";
import { dotter } from "./readers/dotter/reader.ts";
import { homeDir } from "./readers/home_dir.ts";
import { knot } from "./readers/knot.ts";
import { lnk } from "./readers/lnk.ts";
import { rcm } from "./readers/rcm/reader.ts";
import { stow } from "./readers/stow/reader.ts";
import { yadm } from "./readers/yadm/reader.ts";

export const READERS: readonly Reader[] = [
  chezmoi,
  yadm,
  bare,
  stow,
  dotdrop,
  dotbot,
  dotter,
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
