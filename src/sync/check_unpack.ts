/** Whether a fresh clone of the result could be unpacked, under every profile. It judges the commit, not the files here. */
import type { ScratchCheckout } from "../git/scratch.ts";
import { diskOfTree } from "../git/tree_disk.ts";
import type { Context } from "../manage/context.ts";
import { startsLikeAge } from "../source/age/header.ts";
import { isAgeSecret } from "../source/age/secret_files.ts";
import type { Form, Notice } from "../source/entry.ts";
import { hasManifest, type Layout, manifestFile, type Recipe, type Tree } from "../source/layout.ts";
import { loadCodeFor } from "../source/manifest/load.ts";
import { ManifestReader } from "../source/manifest/manifest_layout.ts";
import { type Manifest, type PackageSpec, readManifest } from "../source/manifest/schema.ts";
import { Overlap } from "../source/overlaps.ts";
import { readRules } from "../source/rules.ts";
import { mirrorLayout, readWanted } from "../source/wanted.ts";
import { type Disk, follow } from "../system/disk.ts";
import { DependsOnMachine, Failure, unlessFailure } from "../system/errors.ts";
import { below, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { shellQuote } from "../system/words.ts";

interface Problem {
  readonly profile?: string;
  readonly failure: Failure;
}

const ANY_FILE: ReadonlyMap<string, Form> = new Map([["", { kind: "file", origin: "copy" }]]);

/** Undefined if another machine may well be able to place it. */
function failureOf(form: Form): Failure | undefined {
  const isBroken = form.kind === "unavailable" && form.failed && !form.dependsOnMachine && !form.mayWorkLater;
  return isBroken ? new Failure(form.message, form.hint!) : undefined;
}

function refuseUnreadable(forms: ReadonlyMap<string, Form>): ReadonlyMap<string, Form> {
  const failure = forms.values().map(failureOf).find(Boolean);
  if (failure) throw failure;
  return forms;
}

/** The same tree, whose templates report their failures and go on. Secrets are not opened: that may ask for a passphrase. */
function reportingFailures(
  disk: Disk,
  tree: Tree,
  isForAge: (source: Path) => boolean,
  report: (error: unknown) => void,
): Tree {
  const make = (recipe: Recipe): Promise<ReadonlyMap<string, Form>> =>
    recipe.origin === "secret"
      ? Promise.resolve(ANY_FILE)
      : recipe.make().then(refuseUnreadable).catch((error: unknown) => {
        report(error);
        return ANY_FILE;
      });
  return {
    ...tree,
    recipe(source, relative) {
      const recipe = tree.recipe?.(source, relative);
      if (
        recipe?.origin === "secret" && isForAge(source) &&
        !startsLikeAge(disk.read(follow(disk, source), 200))
      ) {
        report(
          new Failure(
            `${source} is named as a secret, and is not encrypted`,
            "encrypt it with age, or give it back its old name",
          ),
        );
      }
      return recipe && { ...recipe, make: () => make(recipe) };
    },
  };
}

function withPackages(manifest: Manifest, change: (spec: PackageSpec) => PackageSpec): Manifest {
  const packages = Object.entries(manifest.packages ?? {}).map(([name, spec]) => [name, change(spec)]);
  return { ...manifest, packages: Object.fromEntries(packages) };
}

/** `manifestIfNone` stands in where the tree has no manifest. */
async function findProblems(
  context: Context,
  checkout: ScratchCheckout,
  tree: string,
  manifestIfNone?: Manifest,
): Promise<Problem[]> {
  const { home, machinePaths, config, cache } = context;
  const repo = checkout.path;
  const disk = await diskOfTree(checkout, tree);
  const problems: Problem[] = [];
  const reportFor = (profile?: string) => (error: unknown): void => {
    if (!(error instanceof Failure)) throw error;
    if (!(error instanceof DependsOnMachine)) problems.push({ profile, failure: error });
  };

  const tryProfile = async (
    manifest: Manifest,
    mirror: Layout,
    profile: string | undefined,
  ): Promise<void> => {
    // This machine's vars stay: each machine is expected to have its own. Its choice of packages does not.
    const manifestContext = {
      ...machinePaths,
      disk,
      home,
      cache,
      profile,
      named: [],
      config: { ...config, packages: {} },
      forOtherMachine: true,
    };
    // A naming can make a secret where the manifest has no `[secrets]`.
    const isForAge = (source: Path): boolean =>
      isAgeSecret({ secrets: {}, ...manifest }, below(repo, source));
    const layoutOf = (variant: Manifest): Layout => {
      const reader = new ManifestReader(variant, repo, manifestContext);
      for (const script of reader.scripts()) {
        const rendered = script.render();
        const failure = rendered.kind === "unavailable" && failureOf(rendered);
        if (failure) reportFor(profile)(failure);
      }
      const layout = reader.layout(mirror);
      return {
        ...layout,
        externals: [],
        trees: layout.trees.map((tree) => reportingFailures(disk, tree, isForAge, reportFor(profile))),
      };
    };
    await readWanted(disk, [
      layoutOf(withPackages(manifest, (spec) => spec.if ? { ...spec, enabled: false } : spec)),
    ], { refusesRivals: true });

    // A package for other kinds of machine is read by itself, since it may well want the same paths as one for this kind.
    const isConditional = (name?: string): boolean =>
      !!(manifest.packages?.[name ?? ""]?.when ?? manifest.packages?.[name ?? ""]?.if);
    if (!Object.keys(manifest.packages ?? {}).some(isConditional)) return;
    const layout = layoutOf(withPackages(manifest, (spec) => ({ ...spec, when: undefined, if: undefined })));
    for (const tree of layout.trees.filter((tree) => isConditional(tree.package))) {
      await readWanted(disk, [{ ...layout, trees: [tree], links: [] }]);
    }
  };

  try {
    const mirror = mirrorLayout(disk, repo, home, readRules(disk, repo, { files: [], patterns: [] }));
    const manifest = hasManifest(disk, repo) ? readManifest(disk, manifestFile(repo)) : manifestIfNone;
    if (!manifest) return problems;
    await loadCodeFor(manifest);
    const profiles = Object.keys(manifest.profiles ?? {});
    for (const profile of profiles.length > 0 ? profiles : [undefined]) {
      await tryProfile(manifest, mirror, profile).catch(reportFor(profile));
    }
  } catch (error) {
    reportFor()(error);
  }
  return problems;
}

/** A manifest that has another tool's names read brings none of the faults that those files had before it. */
async function manifestOfMigration(checkout: ScratchCheckout, tree: string): Promise<Manifest | undefined> {
  const disk = await diskOfTree(checkout, tree);
  const manifest = unlessFailure(() => readManifest(disk, manifestFile(checkout.path)));
  return manifest?.names ? manifest : undefined;
}

/** An edit elsewhere in a file moves a mistake to another line, and it is still the same mistake. */
function keyOf({ profile, failure }: Problem): string {
  return `${profile} ${failure.message.replace(/:\d+:/, ":")}`;
}

function hintFor({ profile, failure }: Problem): string {
  const here = failure instanceof Overlap
    ? failure.entries.filter(({ source }) => inspect(source).kind !== "absent")
    : [];
  if (here.length === 1) {
    const target = shellQuote(here[0]!.target);
    return `another machine tracks it in another way; to leave it to that one, run: dotfiler setup -x ${target} && dotfiler sync`;
  }
  return profile === undefined
    ? failure.hint
    : `${failure.hint}; dotfiler status --profile ${shellQuote(profile)} shows it as that machine would`;
}

/**
 * Throws for a problem that this push would bring. One that the remote has already must not stop every sync, and
 * is returned.
 */
export async function checkUnpack(
  context: Context,
  checkout: ScratchCheckout,
  { tip, result }: { tip?: string; result: string },
): Promise<Notice[]> {
  /** The first of the problems in the result, preferring one that the remote does not have. */
  const firstProblem = async (
    machine: Context,
  ): Promise<{ problem: Problem; isNew: boolean } | undefined> => {
    const problems = await findProblems(machine, checkout, result);
    if (problems.length === 0) return undefined;
    const before = tip === undefined
      ? []
      : await findProblems(machine, checkout, tip, await manifestOfMigration(checkout, result));
    const known = new Set(before.map(keyOf));
    const fresh = problems.find((problem) => !known.has(keyOf(problem)));
    return { problem: fresh ?? problems[0]!, isNew: fresh !== undefined };
  };
  const found = await firstProblem(context);
  if (found) {
    const { problem, isNew } = found;
    const where = problem.profile === undefined ? "" : ` under the profile ${problem.profile}`;
    const message = `a fresh clone could not be unpacked${where}: ${problem.failure.message}`;
    if (isNew) throw new Failure(`${message}; nothing was changed`, hintFor(problem));
    return [{ message, hint: hintFor(problem) }];
  }

  if (Object.keys(context.config.vars).length === 0) return [];
  const withoutVars = await firstProblem({ ...context, config: { ...context.config, vars: {} } });
  if (!withoutVars?.isNew) return [];
  return [{
    message: `this needs a var that only this machine's config has: ${withoutVars.problem.failure.message}`,
    hint:
      "each machine needs its own, from dotfiler config set vars.NAME VALUE; or give it a default under [vars] in dotfiler.toml",
  }];
}
