/** `update-self` for a dotfiler that get.sh installed. The copy of get.sh in the release does the swap. */
import type { Deadline } from "../git/network.ts";
import { Failure, failure, unlessMissing } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { capture, lastLine } from "../system/process.ts";
import { installerOf, type Release, type Self, VERSION } from "../system/self.ts";
import { shellQuote, withoutCredentials } from "../system/words.ts";
import { compareVersions, offeredVersion } from "./release_server.ts";

/** The usual deadline suits a small request. An archive on a slow line needs longer. */
const UNATTENDED_DOWNLOAD_MS = 30 * 60_000;

/** The variable, or else the address that this version came from. */
function releaseUrl(folder: Path): string {
  const file = child(folder, "url");
  let url: string | undefined;
  try {
    url = Deno.env.get("DOTFILER_RELEASE_URL") || unlessMissing(() => Deno.readTextFileSync(file).trim());
  } catch (error) {
    throw failure(`read ${file}`, error);
  }
  if (url) return url.replace(/\/$/, "");
  throw new Failure(
    "the address of dotfiler's releases is not known",
    "give the address that get.sh came from: DOTFILER_RELEASE_URL=ADDRESS dotfiler update-self",
  );
}

/** The version that `update-self` would install. Undefined if there is none, or get.sh did not install this one. */
export async function newerRelease({ release }: Self, deadline: Deadline): Promise<string | undefined> {
  if (release?.installedIn === undefined) return undefined;
  const offered = await offeredVersion(releaseUrl(release.folder), deadline);
  return compareVersions(offered, VERSION) > 0 ? offered : undefined;
}

export interface ReleaseUpdate {
  readonly path: Path;
  readonly from: string;
  readonly to: string;
}

/** Undefined if this is the newest. */
export async function updateRelease(
  { folder, installedIn }: Release,
  { dryRun, deadline }: { readonly dryRun?: boolean; readonly deadline: Deadline },
): Promise<ReleaseUpdate | undefined> {
  const installer = installerOf(folder);
  if (installedIn === undefined) {
    throw new Failure(
      `the dotfiler in ${folder} was not installed by get.sh, so it cannot update itself`,
      `unpack a newer archive there, or install one that can: DOTFILER_RELEASE_URL=ADDRESS sh ${
        shellQuote(installer)
      }`,
    );
  }
  const url = releaseUrl(folder);
  const offered = await offeredVersion(url, deadline);
  const order = compareVersions(offered, VERSION);
  if (order === 0) return undefined;
  if (order < 0) {
    const shown = withoutCredentials(url);
    throw new Failure(
      `${shown} has dotfiler ${offered}, which is older than this ${VERSION}; nothing was changed`,
      `to go back to it, run: DOTFILER_RELEASE_URL=${shellQuote(shown)} sh ${shellQuote(installer)}`,
    );
  }
  const update = { path: installedIn, from: VERSION, to: offered };
  if (dryRun) return update;

  const result = await capture("/bin/sh", [installer], {
    env: {
      ...Deno.env.toObject(),
      DOTFILER_RELEASE_URL: url,
      DOTFILER_UPDATE_FOLDER: installedIn,
      DOTFILER_UPDATE_TO: offered,
    },
    deadline: deadline && Date.now() + UNATTENDED_DOWNLOAD_MS,
  });
  if (result.ok) return update;
  const [, details, message, hint] =
    /^(?:Downloading [^\n]*\n)?(.*?)^error: (.*)\nhint: ([^\n]*)/ms.exec(result.stderr) ??
      [];
  if (message && hint) {
    const cause = details?.trim() ? ` (${details.trim()})` : "";
    throw new Failure(`${message}${cause}`.replaceAll("\n", " "), hint);
  }
  throw new Failure(`cannot install dotfiler ${offered}: ${lastLine(result)}`, "run this again");
}
