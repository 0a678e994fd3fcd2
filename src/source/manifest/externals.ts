/** What the manifest's `[externals]` mean on this machine. */
import { Failure } from "../../system/errors.ts";
import { absolute, type Path } from "../../system/path.ts";
import { tomlKey, validate } from "../../system/toml.ts";
import { withoutCredentials } from "../../system/words.ts";
import type { SourceCache } from "../cache.ts";
import type { Notice } from "../entry.ts";
import { downloadKey, type External, type Origin } from "../externals/external.ts";
import type { Pins } from "../externals/lock.ts";
import { manifestFile } from "../layout.ts";
import { patternsOf } from "../rules.ts";
import { EXTERNAL, type ExternalSpec } from "./schema.ts";

export interface ExternalContext {
  readonly repo: Path;
  readonly pins: Pins;
  readonly cacheFolder: Path;
  readonly cache: SourceCache;
  fill(text: string, key: string): string;
  /** Undefined for one that is skipped. */
  target(text: string, key: string): Path | undefined;
}

const ARCHIVE_ENDING = /\.(zip|tar|tgz|txz|tbz2?|tar\.(gz|xz|bz2|zst))$/i;

function originOf({ repo, fill }: ExternalContext, key: string, spec: ExternalSpec): Origin {
  const mistake = (message: string, hint: string): Failure =>
    new Failure(`${manifestFile(repo)}: ${key}: ${message}`, hint);
  if ((spec.git === undefined) === (spec.url === undefined)) {
    throw mistake("it needs either git or url", "git is for a repo, and url for a file or an archive");
  }
  const misplaced = (spec.git === undefined ? ["ref"] as const : ["sha256", "archive"] as const)
    .find((name) => spec[name] !== undefined);
  if (misplaced) {
    throw mistake(`${misplaced} does not go with ${spec.git === undefined ? "url" : "git"}`, "take it out");
  }
  if (spec.git !== undefined) {
    return { kind: "git", url: fill(spec.git, `${key}.git`), ref: spec.ref && fill(spec.ref, `${key}.ref`) };
  }
  const url = fill(spec.url!, `${key}.url`);
  const parsed = URL.parse(url);
  if (!parsed || !["https:", "http:", "file:"].includes(parsed.protocol)) {
    throw mistake(
      `${withoutCredentials(url)} is not an address`,
      "start it with https://, http:// or file:///",
    );
  }
  const picksFiles = [spec.strip, spec.include, spec.file].some((value) => value !== undefined);
  return {
    kind: spec.archive ?? (picksFiles || ARCHIVE_ENDING.test(parsed.pathname)) ? "archive" : "file",
    url,
  };
}

export function externalOf(context: ExternalContext, name: string, spec: ExternalSpec): External | undefined {
  const { repo, pins, cacheFolder, cache } = context;
  const key = `externals.${tomlKey(name)}`;
  const written = originOf(context, key, spec);
  const target = context.target(name, key);
  if (target === undefined) return undefined;
  const ref = written.kind === "git" && written.ref ? `#${written.ref}` : "";
  const address = withoutCredentials(written.url) + ref;
  const isFolder = written.kind === "git" && !written.url.includes(":");
  const origin = isFolder ? { ...written, url: absolute(repo, written.url) } : written;
  // One that has been given another target keeps its pin.
  const locked = [pins[name], ...Object.values(pins)].map((byAddress) => byAddress?.[address]).find(Boolean);
  const pin = spec.sha256?.toLowerCase() ?? locked;
  const download = cache.downloads.get(downloadKey({ origin, address }, pin));
  const { executable } = spec;
  return {
    name,
    repo,
    target,
    tags: spec.tags ?? [],
    origin,
    address,
    pin,
    isPinnedByManifest: spec.sha256 !== undefined,
    strip: spec.strip ?? 0,
    file: spec.file && context.fill(spec.file, `${key}.file`),
    include: patternsOf(
      spec.include?.map((pattern) => context.fill(pattern, `${key}.include`)),
      `${key}.include`,
    ),
    exclude: patternsOf(spec.exclude, `${key}.exclude`),
    executable: typeof executable === "boolean" || executable === undefined
      ? executable
      : patternsOf([executable].flat(), `${key}.executable`),
    cacheFolder,
    failure: download instanceof Failure ? download : undefined,
  };
}

/** For one that a naming gives. A mistake in it is added to `notices`, and stops nothing. */
export function namedExternalOf(
  context: ExternalContext,
  name: string,
  spec: unknown,
  notices: Notice[],
): External | undefined {
  try {
    const literal = { ...context, fill: (text: string) => text };
    const external = externalOf(literal, name, validate(EXTERNAL, spec, `the external ${name}`));
    return external && { ...external, isNamed: true };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    notices.push({ message: `the external ${name} is not placed: ${error.message}`, hint: error.hint });
    return undefined;
  }
}
