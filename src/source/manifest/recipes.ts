/** Copies, templates and secrets: which a file is, and how its bytes are made and taken back. */
import { utf8, wholeContent } from "../../system/bytes.ts";
import { type Content, type Disk, follow, nodeBehind } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import { LIMITS, MIB } from "../../system/limits.ts";
import { baseName, type Path } from "../../system/path.ts";
import { Locked } from "../age/prompts.ts";
import type { DecodedFiles, SourceCache } from "../cache.ts";
import { decodeWith, encodeWith } from "../codec.ts";
import { type Encoder, type FileForm, type Form, madeOf } from "../entry.ts";
import type { Recipe, Tree } from "../layout.ts";
import { patternsOf } from "../rules.ts";
import type { Dialect } from "../template/dialect.ts";
import { dialectOf } from "../template/dialects/mod.ts";
import type { TakenBack } from "../template/taken_back.ts";
import { realFolder } from "./commands.ts";
import type { PackageSpec } from "./schema.ts";
import { sharingIn, withSharing } from "./shared_files.ts";
import { asTemplate, changesFor, templateText } from "./template_files.ts";
import { cluesInOutput, hiddenWords, valuesBehindMasks, type VaultUse } from "./vault_use.ts";

/** What recipes need of their repo. */
export interface RecipeContext {
  readonly disk: Disk;
  readonly repo: Path;
  readonly identity: Path;
  /** Undefined where the manifest has no `[secrets]`. */
  readonly secrets?: { readonly identity: Path; readonly recipients: readonly string[] };
  readonly cache: SourceCache;
  readonly vault: VaultUse;
  renderFile(text: string, file: Path, dialect: Dialect): string;
  takeBack(text: string, file: Path, dialect: Dialect, edited: string): Promise<TakenBack>;
  renderValue(text: string, key: string): string;
}

function readSource(disk: Disk, source: Path): Uint8Array {
  const node = nodeBehind(disk, source);
  if (node.kind === "file" && node.size <= LIMITS.templateBytes) {
    return disk.read(follow(disk, source), node.size);
  }
  throw new Failure(
    `${source} is larger than the limit of ${
      LIMITS.templateBytes / MIB
    } MiB for a template, a secret or a part`,
    "exclude it, or leave it out of the templates",
  );
}

/** An error may quote its template, so for a secret one only the place is told. */
function discreetly(source: Path, render: () => string): string {
  try {
    return render();
  } catch (error) {
    if (!(error instanceof Failure) || !error.message.startsWith(`${source}:`)) throw error;
    throw new Failure(
      `${source}:${parseInt(error.message.slice(source.length + 1), 10)}: this secret template has a mistake`,
      "decrypt it, and mend that line",
    );
  }
}

export function recipesFor(
  context: RecipeContext,
  spec: PackageSpec,
  key: string,
  dialect: Dialect = dialectOf(spec.syntax),
): NonNullable<Tree["recipe"]> {
  const { disk, secrets, cache } = context;
  const { suffix: templateSuffix = ".tmpl" } = spec;
  const [templates, copies] = [
    patternsOf(spec.templates, `${key}templates`),
    patternsOf(spec.copy, `${key}copy`),
  ];
  const sharingOf = sharingIn(spec, key);
  const ignoresExecutableBit = spec.executable === false;
  const command = (name: "decode" | "encode"): string => context.renderValue(spec[name]!, key + name);

  const opened = (source: Path, encrypted: boolean): Promise<DecodedFiles> => {
    const real = follow(disk, source);
    const open = async (): Promise<DecodedFiles> => {
      if (!encrypted) {
        return await decodeWith(
          command("decode"),
          disk.content(real),
          source,
          realFolder(disk, context.repo),
        );
      }
      const { decrypt } = await import("../secrets.ts");
      return new Map([["", {
        bytes: await decrypt(disk, secrets!.identity, readSource(disk, source), source),
      }]]);
    };
    return cache.openedSecrets.getOrInsertComputed(
      `${source} ${disk.digest(real)} ${spec.decode} ${encrypted && disk.node(secrets!.identity).kind}`,
      open,
    );
  };
  const sealing = (source: Path, encrypted: boolean): Encoder | undefined => {
    if (!encrypted) {
      return spec.encode === undefined
        ? undefined
        : (mine) => encodeWith(command("encode"), mine, source, context.repo);
    }
    return async (mine): Promise<Content> => ({
      bytes: await (await import("../secrets.ts")).encrypt(
        secrets!.recipients,
        wholeContent(mine),
        context.repo,
        nodeBehind(disk, source).kind === "file"
          ? wholeContent(disk.content(follow(disk, source)))
          : undefined,
      ),
    });
  };

  return (source, relative, isNew = false): Recipe | undefined => {
    if (!isNew && nodeBehind(disk, source).kind !== "file") return undefined;
    const ends = (name: string, ending: string): string =>
      name.endsWith(ending) && baseName(name) !== ending ? ending : "";
    const ageSuffix = secrets && spec.decode === undefined ? ends(relative, ".age") : "";
    const sealed = ageSuffix !== "" || spec.decode !== undefined;
    const name = relative.slice(0, relative.length - ageSuffix.length);
    let isTemplate = templates?.matches(name, false) ?? false;
    if (isTemplate && dialect.needsTags && !sealed && !ends(name, templateSuffix)) {
      const node = nodeBehind(disk, source);
      isTemplate = node.kind === "file" && node.size <= LIMITS.templateBytes &&
        templateText(readSource(disk, source), source, dialect) !== undefined;
    }
    const suffix = (isTemplate ? ends(name, templateSuffix) : "") + ageSuffix;
    const sharing = sharingOf(source, [relative, name, relative.slice(0, relative.length - suffix.length)]);
    const finished = (recipe: Recipe): Recipe =>
      sharing ? withSharing(recipe, sharing, source, () => readSource(disk, source)) : recipe;
    if (!sealed && !isTemplate) {
      if (!sharing && spec.mode !== "copy" && !copies?.matches(relative, false)) return undefined;
      const form: FileForm = {
        kind: "file",
        origin: "copy",
        ignoresExecutableBit,
        store: (mine) => Promise.resolve(mine),
      };
      return finished({ ...form, suffix, make: () => Promise.resolve(new Map([["", form]])) });
    }

    const origin = sealed ? "secret" : "template";
    const seal = sealed ? sealing(source, ageSuffix !== "") : undefined;
    const cipher = sealed ? { open: () => opened(source, ageSuffix !== ""), seal } : undefined;
    const make = async (): Promise<Map<string, Form>> => {
      let outputs: DecodedFiles;
      try {
        outputs = await cipher?.open() ?? new Map([["", { bytes: readSource(disk, source) }]]);
      } catch (error) {
        if (!sealed || !(error instanceof Failure)) throw error;
        const expected = error instanceof Locked ||
          (ageSuffix !== "" && disk.node(secrets!.identity).kind === "absent");
        return new Map([["", {
          kind: "unavailable",
          message: error.message,
          hint: error.hint,
          failed: !expected,
        }]]);
      }
      const forms = new Map<string, Form>();
      for (const [inner, output] of outputs) {
        const text = isTemplate ? templateText(output.bytes, source, dialect) : undefined;
        const render = (): string =>
          sealed
            ? discreetly(source, () => context.renderFile(text!, source, dialect))
            : context.renderFile(text!, source, dialect);
        const rendered = text === undefined ? undefined : context.vault.render(source, render);
        if (rendered?.kind === "unavailable") {
          const valuesIn = (placed: string): string[] =>
            valuesBehindMasks(placed, context.vault.masked(render));
          forms.set(inner, { ...rendered, valuesIn });
          continue;
        }
        const bytes = rendered ? utf8(rendered.text) : output.bytes;
        const usesVault = !!rendered?.values.length || undefined;
        const hidden = (): string[] =>
          usesVault ? hiddenWords(rendered!.values, rendered!.text, context.vault.masked(render)) : [];
        const clues = (): string[] =>
          cluesInOutput(rendered!.values, text!, rendered!.text, context.vault.masked(render));
        if (isTemplate && spec.skip_empty && /^\s*$/.test(new TextDecoder().decode(bytes))) continue;
        const canBeWritten = inner === "" && (!sealed || seal !== undefined);
        const takeBack = (text: string, edited: string) => context.takeBack(text, source, dialect, edited);
        const template = { disk, source, dialect, bytes: output.bytes, seal, takeBack, hidden };
        forms.set(inner, {
          kind: "file",
          origin,
          ignoresExecutableBit,
          usesVault,
          clues: usesVault && clues,
          made: madeOf(bytes, output.mode),
          store: canBeWritten && !isTemplate ? seal : undefined,
          takeBack: canBeWritten && isTemplate ? (edited) => changesFor(template, edited) : undefined,
        });
      }
      return forms;
    };
    return finished({ origin, store: sealed ? seal : asTemplate(source, dialect), cipher, make, suffix });
  };
}
