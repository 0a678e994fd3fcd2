/** `ingest --copy`, `--template`, `--encrypt`, `--merge` and `--package`: makes the manifest say what the new files are. */
import type { Draft } from "../plan/draft.ts";
import { makeFolders } from "../plan/folders.ts";
import { wasFound } from "../plan/forms.ts";
import { locationOf, repoHolding } from "../plan/location.ts";
import { scopeOf } from "../plan/scope.ts";
import { whyNotTakeable } from "../plan/takeable.ts";
import { type DestinationOptions, treeFor } from "../source/destination.ts";
import type { Entry } from "../source/entry.ts";
import { manifestFile, namingIn, pathInTree, sourceIn, type Tree } from "../source/layout.ts";
import { type PackageSpec, readManifest } from "../source/manifest/schema.ts";
import { literalPattern, patternsOf, reservedName } from "../source/rules.ts";
import { locate, nodeBehind } from "../system/disk.ts";
import { Failure, Misuse } from "../system/errors.ts";
import { child, isWithin, type Path } from "../system/path.ts";
import type { Context } from "./context.ts";
import { formName } from "./display/form_name.ts";
import { setInManifest } from "./edit_manifest_file.ts";
import { wantedIn, type WantedWithLayouts } from "./read_repos.ts";
import { dropEntries } from "./untrack.ts";

interface IngestAs {
  readonly copy?: boolean;
  readonly template?: boolean;
  readonly encrypt?: boolean;
  readonly merge?: boolean;
  readonly package?: string;
  /** The package for a new file, where none is named. */
  readonly packageFor?: (target: Path) => string | undefined;
}

/** Whether a tracked entry is not yet what the user asks for. */
function differs({ form, source, package: name }: Entry, ingestAs: IngestAs): boolean {
  if (form.kind === "unavailable" && form.isUnsupported) {
    throw new Failure(form.message, `delete ${source} first`);
  }
  const origin = form.kind === "file" ? form.origin : form.kind === "unavailable" ? "secret" : undefined;
  const moves = ingestAs.package !== undefined && ingestAs.package !== name;
  if (form.kind === "file" && (form.part || form.isOnce)) {
    const keepsForm = form.part && form.part.format.name !== "block" || !ingestAs.merge;
    if (keepsForm && !moves && !ingestAs.copy && !ingestAs.template && !ingestAs.encrypt) return false;
    throw new Failure(
      `${source} is placed by ${formName({ form })}, which ingest does not convert or move`,
      "change dotfiler.toml and the source by hand",
    );
  }
  if (origin !== "template" && origin !== "secret") {
    return !!ingestAs.merge || !!ingestAs.encrypt || !!ingestAs.template ||
      (!!ingestAs.copy && origin !== "copy") || moves;
  }
  // A template is never made anew from its output, and a secret stays a secret.
  if (
    !moves && !ingestAs.copy && !ingestAs.merge &&
    !(origin === "template" ? ingestAs.encrypt : ingestAs.template)
  ) {
    return false;
  }
  throw new Failure(
    `${source} is a ${origin}, which ingest does not convert or move`,
    origin === "template" && ingestAs.encrypt
      ? "encrypt its source with age by hand, and give the result the name of a secret"
      : "rename or move it in the repo by hand",
  );
}

function ensurePackage({ repo }: Context, draft: Draft, name: string): void {
  if (Object.hasOwn(readManifest(draft, manifestFile(repo)).packages ?? {}, name)) return;
  if (!/^\w[\w.-]*$/.test(name) || reservedName(name)) {
    throw new Misuse(`"${name}" is not a name for a package`, "use letters, digits and dashes");
  }
  if (draft.node(child(repo, name)).kind !== "absent") {
    throw new Failure(
      `the repo has a ${name} already, which is not a package`,
      "choose another name, or declare it in dotfiler.toml",
    );
  }
  makeFolders(draft, child(repo, name));
  setInManifest(draft, repo, ["packages", name, "target"], "~");
}

/** Adds a pattern to the list that governs `tree`, unless the list covers `relative` already. */
function ensurePattern(
  { repo }: Context,
  draft: Draft,
  tree: Tree,
  key: "templates" | "copy" | "merge",
  relative: string,
  pattern: string,
): void {
  const manifest = readManifest(draft, manifestFile(repo));
  const spec: PackageSpec = tree.package === undefined ? {} : manifest.packages![tree.package]!;
  const patterns = spec[key] ?? manifest[key] ?? [];
  if (patternsOf(patterns, key)?.matches(relative, false) || (key === "copy" && spec.mode === "copy")) return;
  setInManifest(draft, repo, tree.package === undefined ? [key] : ["packages", tree.package, key], [
    ...patterns,
    pattern,
  ]);
}

/** The tracked entries among `paths` that must come out of the repo in order to go in another way. */
function toConvert(
  { repo }: Context,
  draft: Draft,
  before: WantedWithLayouts,
  paths: readonly Path[],
  ingestAs: IngestAs,
): Entry[] {
  const behindLink = paths.find((path) =>
    !repoHolding(draft.context, path) && repoHolding(draft.context, locate(draft, path))
  );
  if (behindLink) {
    throw new Failure(
      `${behindLink} is in a folder that is linked whole, so it can only be the repo's own file`,
      'place that folder file by file (mode = "link"), then run this again',
    );
  }
  const scope = scopeOf(paths);
  const named = before.entries.filter(({ target }) => scope.includes(target));
  const fetched = named.find(({ external }) => external);
  if (fetched) {
    const { message, hint } = whyNotTakeable(fetched)!;
    throw new Failure(`cannot take in ${fetched.target}: ${message}`, hint!);
  }
  const foreign = named.find((entry) => entry.repo !== repo);
  if (foreign) {
    throw new Failure(`${foreign.target} is tracked in another repo`, `add --repo-dir ${foreign.repo}`);
  }
  const converted = named.filter((entry) => differs(entry, ingestAs));
  const whole = converted.find(({ source }) => before.layout.trees.some((tree) => tree.source === source));
  if (!whole) return converted;
  throw new Failure(
    `${whole.target} is the whole of the package ${whole.package}`,
    "change that package in dotfiler.toml instead",
  );
}

/** Makes the manifest's patterns cover `path`, which goes into the package `name` or wherever it fits best. */
function ensureRules(
  context: Context,
  draft: Draft,
  { layout, entries }: WantedWithLayouts,
  path: Path,
  name: string | undefined,
  ingestAs: IngestAs,
  { suffix, formerSource }: { suffix: string; formerSource?: Path },
): void {
  const tree = treeFor(layout, context.home, path, name);
  const source = formerSource ?? (tree && sourceIn(tree, path));
  if (!tree || !source) return;
  const relative = pathInTree(tree, source);
  const isFolder = nodeBehind(draft, path).kind === "folder";
  const sample = isFolder ? `${relative}/any` : relative;
  const exact = source === tree.source ? "*" : literalPattern(relative);
  if (ingestAs.copy && !tree.naming?.traitsOf(source).isCopy) {
    ensurePattern(context, draft, tree, "copy", sample, exact);
  }
  if (ingestAs.merge) ensurePattern(context, draft, tree, "merge", sample, exact);
  if (ingestAs.merge && tree.naming) {
    draft.notice({
      message:
        `the repo will have only your keys of ${path}, and the tool that it came from would take those for the whole file`,
      hint: "move every machine to dotfiler before you sync this",
    });
  }
  if (!ingestAs.template || tree.naming) return;
  // The usual pattern, unless it would make a template of a file that is not one.
  const suffixIsUnsafe = suffix === "" ||
    entries.some((entry) => isWithin(tree.source, entry.source) && entry.target.endsWith(suffix));
  ensurePattern(
    context,
    draft,
    tree,
    "templates",
    sample + suffix,
    !suffixIsUnsafe ? `*${suffix}` : isFolder ? exact : exact + suffix,
  );
}

/** Returns where each new source goes and how it is named, or undefined if the user has called it off. */
export async function prepareRepoForIngest(
  context: Context,
  draft: Draft,
  paths: readonly Path[],
  ingestAs: IngestAs,
): Promise<((target: Path) => DestinationOptions) | undefined> {
  const before = await wantedIn(context, draft);
  const converted = toConvert(context, draft, before, paths, ingestAs);
  if (ingestAs.encrypt) {
    const { ensureRecipient } = await import("./age_identity.ts");
    const scope = scopeOf(paths);
    const named = before.entries.filter(({ target }) => scope.includes(target)).map(({ source }) => source);
    if (!await ensureRecipient(context, draft, named)) return undefined;
  }
  if (ingestAs.encrypt && converted.length > 0) {
    draft.notice({
      message: "git's history keeps whatever was committed in plain text",
      hint: "if it was ever pushed, change that secret",
    });
  }
  const unrelatedAgeFile = ingestAs.encrypt &&
    before.entries.find(({ source, target, repo }) =>
      repo === context.repo && target.endsWith(".age") &&
      namingIn(before.layouts, repo, source)?.traitsOf(source).cipher !== "none"
    );
  if (unrelatedAgeFile) {
    draft.notice({
      message: `${unrelatedAgeFile.source} will be taken for a secret too, by its ending`,
      hint: "rename it to keep it as it is",
    });
  }

  // A file stays in its package unless another is named. A package that is about to get files stays switched on.
  const packages = new Map(converted.map(({ target, package: name }) => [target, name]));
  const packageOf = (target: Path): string | undefined =>
    ingestAs.package ?? packages.get(target) ?? ingestAs.packageFor?.(target);
  const isReceiving = ({ package: name }: Tree): boolean =>
    name !== undefined && (ingestAs.package ?? name) === name;
  const { trees } = before.layout;
  // Dropping an entry takes it out of the record, which is what knows this.
  const found = new Set(
    converted.filter((entry) => wasFound(draft, entry, locationOf(draft, entry.target).realPath))
      .map(({ target }) => target),
  );
  await dropEntries(draft, converted, {
    ...before,
    layouts: [{ ...before.layout, trees: trees.filter((tree) => !isReceiving(tree)) }],
  });
  for (const { source } of trees.filter(isReceiving)) {
    if (draft.node(source).kind === "absent") makeFolders(draft, source);
  }
  if (ingestAs.package !== undefined) ensurePackage(context, draft, ingestAs.package);

  const after = await wantedIn(context, draft);
  const manifest = readManifest(draft, manifestFile(context.repo));
  const suffixOf = (target: Path): string =>
    ingestAs.template
      ? manifest.packages?.[packageOf(target) ?? ""]?.suffix ?? manifest.suffix ?? ".tmpl"
      : "";
  // Its name may say which machines it is for.
  const formerSources = new Map(
    converted.filter(({ repo, source }) =>
      ingestAs.package === undefined && namingIn(before.layouts, repo, source)
    )
      .map(({ target, source }) => [target, source]),
  );
  const inPackages = converted.filter(({ package: name }) => name !== undefined).map(({ target }) => target);
  for (const path of new Set([...paths, ...inPackages])) {
    ensureRules(context, draft, after, path, packageOf(path), ingestAs, {
      suffix: suffixOf(path),
      formerSource: formerSources.get(path),
    });
  }
  return (target) => ({
    package: packageOf(target),
    formerSource: formerSources.get(target),
    wasFound: found.has(target),
    isTemplate: ingestAs.template,
    isEncrypted: ingestAs.encrypt,
    suffix: suffixOf(target) + (ingestAs.encrypt ? ".age" : ""),
  });
}
