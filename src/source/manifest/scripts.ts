/** What the manifest's `[scripts]` mean on this machine. */
import { digestOf, utf8 } from "../../system/bytes.ts";
import { type Disk, nodeBehind, tryFollow } from "../../system/disk.ts";
import { DependsOnMachine, Failure, unlessFailure } from "../../system/errors.ts";
import { LIMITS } from "../../system/limits.ts";
import { absolute, below, expand, isWithin, type Path } from "../../system/path.ts";
import { readText } from "../../system/text.ts";
import { tomlKey } from "../../system/toml.ts";
import type { Script } from "../entry.ts";
import { manifestFile } from "../layout.ts";
import type { NamedScript } from "../naming/naming.ts";
import { patternsOf } from "../rules.ts";
import { dialectOf } from "../template/dialects/mod.ts";
import { walk } from "../walk.ts";
import type { Renderer } from "./renderer.ts";
import type { Manifest, ScriptSpec } from "./schema.ts";
import type { Rendered } from "./vault_use.ts";

export interface ScriptContext {
  readonly disk: Disk;
  readonly home: Path;
  readonly repo: Path;
  readonly manifest: Manifest;
  readonly renderer: Renderer;
}

export interface WantedScript extends Pick<Script, "folder"> {
  readonly name: string;
  readonly order?: string;
  readonly repo: Path;
  readonly run: NonNullable<ScriptSpec["run"]> | NamedScript["run"];
  readonly when: "before" | "after";
  /** How a plan names it. */
  readonly label: string;
  readonly source?: Path;
  /** It has a mask for each value of a password manager, and so needs none. */
  digest(): string;
  /** The watched paths at which there is nothing. */
  readonly missing: readonly string[];
  render(): Rendered & Pick<Script, "env">;
}

/** In the repo, or if that has no such path, in the home: a rendered file is only there. */
function watchedPath({ disk, repo, home }: ScriptContext, text: string): Path | undefined {
  return [repo, home].map((folder) => tryFollow(disk, expand(folder, home, text)))
    .find((path) => path && disk.node(path).kind !== "absent");
}

function digestsAt(disk: Disk, top: Path | undefined): string[] {
  const lines: string[] = [];
  const add = (path: Path): boolean => {
    const file = tryFollow(disk, path);
    if (file && disk.node(file).kind === "file") lines.push(`${below(top!, path)} ${disk.digest(file)}`);
    return !path.endsWith("/.git");
  };
  if (top && disk.node(top).kind === "folder") walk(disk, top, add);
  else if (top) add(top);
  return lines;
}

function sourceOf({ disk, repo, renderer }: ScriptContext, text: string, where: string): Path {
  const source = absolute(repo, renderer.value(text, where));
  if (isWithin(repo, source) && nodeBehind(disk, source).kind === "file") return source;
  throw new Failure(`${where}: the repo has no file ${text}`, "name the script from the top of the repo");
}

export function scriptOf(context: ScriptContext, name: string, spec: ScriptSpec): WantedScript {
  const { disk, repo, renderer, manifest: { templates, suffix = ".tmpl", syntax } } = context;
  const where = `${manifestFile(repo)}: scripts.${tomlKey(name)}`;
  if ((spec.source === undefined) === (spec.command === undefined)) {
    throw new Failure(`${where}: it needs either source or command`, "source names a file of the repo");
  }
  const source = spec.source === undefined ? undefined : sourceOf(context, spec.source, `${where}.source`);
  const text = source
    ? readText(disk, source, { limit: LIMITS.templateBytes })!.text
    : renderer.value(spec.command!, `${where}.command`);
  const isTemplate = source !== undefined &&
    ((suffix !== "" && source.endsWith(suffix)) ||
      patternsOf(templates, where)?.matches(below(repo, source), false));
  const render = (): string => isTemplate ? renderer.file(text, source, dialectOf(syntax)) : text;
  const watched = new Map(
    (spec.watch ?? []).map((path) => [path, watchedPath(context, renderer.value(path, `${where}.watch`))]),
  );
  const workOutDigest = (): string => {
    const inputs = [
      renderer.vault.masked(render) ?? text,
      ...watched.values().map((path) => digestsAt(disk, path)),
    ];
    return digestOf({ bytes: utf8(JSON.stringify(inputs)) });
  };
  let digest: string | undefined;
  return {
    name,
    repo,
    source,
    run: spec.run ?? "changed",
    when: spec.before ? "before" : "after",
    label: source ?? text,
    missing: [...watched.keys().filter((path) => !watched.get(path))],
    digest: () => digest ??= workOutDigest(),
    render: () => renderer.vault.render(source ?? manifestFile(repo), render),
  };
}

/** One that cannot be rendered is left out, as a file of such a repo is. */
export function namedScriptOf({ disk, repo, renderer }: ScriptContext, script: NamedScript): WantedScript {
  const { source, dialect, before } = script;
  const text = (): string => readText(disk, source, { limit: LIMITS.templateBytes })!.text;
  const render = (): string => dialect ? renderer.file(text(), source, dialect) : text();
  const renderWithEnv = (): ReturnType<WantedScript["render"]> => {
    const { vault } = renderer;
    const rendered = vault.render(source, render);
    // One that gives no text is not run, and needs no variables.
    if (rendered.kind !== "text" || rendered.text.trim() === "") return rendered;
    const env = vault.render(source, () => JSON.stringify(script.env(vault.secret)));
    return env.kind === "text" ? { ...rendered, env: JSON.parse(env.text) } : env;
  };
  let digest: string | undefined;
  return {
    ...script,
    repo,
    when: before ? "before" : "after",
    label: source,
    missing: [],
    digest: () =>
      digest ??= digestOf({ bytes: utf8(unlessFailure(() => renderer.vault.masked(render)) ?? "") }),
    render() {
      try {
        return renderWithEnv();
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        const { message, hint } = error;
        const dependsOnMachine = error instanceof DependsOnMachine;
        return { kind: "unavailable", message, hint, failed: true, dependsOnMachine };
      }
    },
  };
}
