/** `ingest --copy`, `--template`, `--encrypt` and `--package`: makes the manifest say what the new files are. */
import type { Draft } from "../plan/draft.ts";
import { makeFolders } from "../plan/folders.ts";
import { scopeOf } from "../plan/scope.ts";
import { repoHolding } from "../plan/site.ts";
import { type Steering, treeFor } from "../source/destination.ts";
import type { Entry } from "../source/entry.ts";
import { pathInTree, sourceIn, type Tree } from "../source/layout.ts";
import { type PackageSpec, readManifest } from "../source/manifest/schema.ts";
import { literalPattern, patternsOf, reservedName } from "../source/rules.ts";
import { utf8 } from "../system/bytes.ts";
import { follow, nodeBehind } from "../system/disk.ts";
import { Failure, Misuse } from "../system/errors.ts";
import { child, isWithin, parent, type Path } from "../system/path.ts";
import type { Context } from "./context.ts";
import { dropEntries } from "./intents.ts";
import { setInManifest } from "./manifest_edit.ts";
import { manifestFile, wantedIn } from "./wanted.ts";

interface Wish {
  readonly copy?: boolean;
  readonly template?: boolean;
  readonly encrypt?: boolean;
  readonly package?: string;
}

/** Whether a tracked entry is not yet what the user asks for. */
function differs({ form, source, package: name }: Entry, wish: Wish): boolean {
  const origin = form.kind === "file" ? form.origin : form.kind === "unavailable" ? "secret" : undefined;
  // A template is never made anew from its output, and a secret stays a secret.
  if (origin === "template" || origin === "secret") {
    if (wish.encrypt && origin === "template") {
      throw new Failure(`${source} is a template`, "encrypt it by hand, to a name that ends in .tmpl.age");
    }
    return false;
  }
  return !!wish.encrypt || !!wish.template || (!!wish.copy && origin !== "copy") ||
    (wish.package !== undefined && wish.package !== name);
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

/** False if the user would rather not make an identity. */
async function ensureRecipient({ repo, places: { identity } }: Context, draft: Draft): Promise<boolean> {
  const { newIdentity, ownRecipient } = await import("../source/secrets.ts");
  const recipients = readManifest(draft, manifestFile(repo)).secrets?.recipients ?? [];
  if (recipients.length === 0 && await ownRecipient(draft, identity) === undefined) {
    const reason = "there is no age identity to encrypt to";
    if (draft.ask({ kind: "identity", path: identity, reason, choices: ["take"] }) === "keep") return false;
    const file = follow(draft, identity);
    if (repoHolding(draft.ground, file)) {
      throw new Failure(
        `a linked folder would put the identity in the repo, at ${file}`,
        "replace that link with a real folder first",
      );
    }
    makeFolders(draft, parent(file));
    draft.act({ verb: "write", path: file, note: "a new age identity" });
    draft.write(file, utf8(await newIdentity()), 0o600);
    draft.notice({
      message: `${identity} is the only key to your secrets, and is not in the repo`,
      hint: "keep a copy somewhere safe; each machine needs it",
    });
  }
  const own = await ownRecipient(draft, identity);
  if (own && !recipients.includes(own)) {
    setInManifest(draft, repo, ["secrets", "recipients"], [...recipients, own]);
  }
  return true;
}

/** Adds a pattern to the list that governs `tree`, unless the list covers `relative` already. */
function ensurePattern(
  { repo }: Context,
  draft: Draft,
  tree: Tree,
  key: "templates" | "copy",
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

/** Returns how to name the new sources, or undefined if the user has called it off. */
export async function prepareRepo(
  context: Context,
  draft: Draft,
  paths: readonly Path[],
  wish: Wish,
): Promise<Steering | undefined> {
  const { repo, home } = context;
  if (wish.encrypt && !await ensureRecipient(context, draft)) return undefined;

  // What is tracked in another way comes out first, and then goes in like any new file.
  const before = await wantedIn(context, draft);
  const scope = scopeOf(paths);
  const converted = before.entries.filter((entry) => scope.includes(entry.target) && differs(entry, wish));
  const whole = converted.find(({ source }) => before.layout.trees.some((tree) => tree.source === source));
  if (whole) {
    throw new Failure(
      `${whole.target} is the whole of the package ${whole.package}`,
      "change that package in dotfiler.toml instead",
    );
  }
  await dropEntries(draft, converted, { ...before, layouts: [] });
  for (const { package: name, source } of before.layout.trees) {
    if (name !== undefined && draft.node(source).kind === "absent") makeFolders(draft, source);
  }
  if (wish.encrypt && converted.length > 0) {
    draft.notice({
      message: "git's history keeps whatever was committed in plain text",
      hint: "if it was ever pushed, change that secret",
    });
  }

  if (wish.package !== undefined) ensurePackage(context, draft, wish.package);
  const { layout, entries } = await wantedIn(context, draft);
  const manifest = readManifest(draft, manifestFile(repo));
  const suffix = !wish.template
    ? ""
    : manifest.packages?.[wish.package ?? ""]?.suffix ?? manifest.suffix ?? ".tmpl";
  for (const path of paths) {
    const tree = treeFor(layout, home, path, wish.package);
    const source = tree && sourceIn(tree, path);
    if (!tree || !source) continue;
    const relative = pathInTree(tree, source);
    const isFolder = nodeBehind(draft, path).kind === "folder";
    const exact = source === tree.source ? "*" : literalPattern(relative);
    if (wish.copy) {
      ensurePattern(context, draft, tree, "copy", isFolder ? `${relative}/any` : relative, exact);
    }
    if (!wish.template) continue;
    // The usual pattern, unless it would make a template of a file that is not one.
    const innocent = suffix === "" ||
      entries.some((entry) => isWithin(tree.source, entry.source) && entry.target.endsWith(suffix));
    ensurePattern(
      context,
      draft,
      tree,
      "templates",
      `${relative}${isFolder ? "/any" : ""}${suffix}`,
      !innocent ? `*${suffix}` : isFolder ? exact : exact + suffix,
    );
  }
  return { package: wish.package, suffix: suffix + (wish.encrypt ? ".age" : "") };
}
