/** Finding and reading the numbered modules. Nothing here runs one. */
import { type Disk, follow, nodeBehind } from "../system/disk.ts";
import { Failure, unlessFailure } from "../system/errors.ts";
import { byText, child, type Path } from "../system/path.ts";
import { readText } from "../system/text.ts";
import { suggest } from "../system/words.ts";
import { type Declaration, parseDeclaration } from "./declaration.ts";

export type ShellName = "sh" | "bash" | "zsh";

export type Body =
  | { readonly kind: "declared"; readonly declaration: Declaration }
  /** `legacy`: written for the zsh tool. It only defines functions, one of which is its main one. */
  | { readonly kind: "script"; readonly path: Path; readonly shell: ShellName; readonly legacy: boolean }
  | { readonly kind: "program"; readonly path: Path }
  /** Kept in the list, so that it fails in its turn and the others can still run. */
  | { readonly kind: "broken"; readonly problem: Failure };

export interface Module {
  readonly fileName: string;
  /** Without its number and its ending. */
  readonly name: string;
  /** The `module_name` that a module of the zsh tool gives itself. */
  readonly ownName?: string;
  readonly description: string;
  readonly body: Body;
}

type Contents = Pick<Module, "body" | "description" | "ownName">;

const MODULE_NAME = /^(?:(\d+)-)?(.+?)(?:\.([^.]*))?$/s;
const LEFTOVER = /(~|\.(bak|orig|swp|rej|md|txt|disabled))$/;
const LEGACY =
  /^\s*(?:(?:typeset|local|export)(?: -\w+)* )?module_(?:name|main_function)=|^\s*(?:function\s+)?run_\w+_module\b\s*[({]/m;

/** A shell would trip over these with a message that names nothing. */
export function readScript(disk: Disk, path: Path): string {
  const { text, newline, bom, encoding } = readText(disk, path, { lenient: true })!;
  const fault = encoding !== "utf-8"
    ? "is UTF-16"
    : newline !== "\n"
    ? "has CRLF line ends"
    : bom && "starts with a BOM";
  if (!fault) return text;
  throw new Failure(
    `${path} ${fault}, which a shell cannot read`,
    "save it as plain UTF-8 with LF line ends (dos2unix does that)",
  );
}

function declared(text: string, file: string): Contents {
  const declaration = parseDeclaration(text, file);
  return { body: { kind: "declared", declaration }, description: declaration.description ?? "" };
}

function readModule(
  disk: Disk,
  path: Path,
  ending: string | undefined,
): Contents {
  const node = nodeBehind(disk, path);
  if (node.kind !== "file") throw new Failure(`${path} is not a file`, "mend or remove it");
  if (ending === "toml") return declared(readText(disk, path)!.text, path);
  if (ending === "sh" || ending === "bash" || ending === "zsh") {
    const text = readScript(disk, path);
    const shell = ending === "sh" ? /^#!.*\b(bash|zsh)\b/.exec(text)?.[1] as ShellName ?? "sh" : ending;
    const description = /^\s*module_description=["']?([^"'\n]*)/m.exec(text)?.[1] ??
      /^# (?!shellcheck)(.*)/m.exec(text)?.[1] ?? "";
    return {
      body: { kind: "script", path, shell, legacy: shell === "zsh" && LEGACY.test(text) },
      description,
      ownName: /^\s*(?:(?:typeset|local|export)(?: -\w+)* )?module_name=["']?([\w.-]+)/m.exec(text)?.[1],
    };
  }
  if ((node.mode & 0o111) === 0) {
    throw new Failure(
      `${path} is not executable`,
      "chmod +x it, or end its name in .toml, .sh, .bash or .zsh",
    );
  }
  if (/^#![^\n]*\r/.test(new TextDecoder().decode(disk.read(follow(disk, path), 256)))) {
    readScript(disk, path);
  }
  return { body: { kind: "program", path }, description: "" };
}

/** One with no number comes last. */
function numberOf(fileName: string): number {
  return Number(MODULE_NAME.exec(fileName)![1] ?? Number.MAX_SAFE_INTEGER);
}

function toModules(
  fileNames: readonly string[],
  read: (fileName: string, ending?: string) => Contents,
): Module[] {
  return fileNames.filter((fileName) => !LEFTOVER.test(fileName))
    .sort((a, b) => numberOf(a) - numberOf(b) || byText(a, b))
    .map((fileName): Module => {
      const [, , name, ending] = MODULE_NAME.exec(fileName)!;
      try {
        return { fileName, name: name!, ...read(fileName, ending) };
      } catch (problem) {
        if (!(problem instanceof Failure)) throw problem;
        return { fileName, name: name!, description: "", body: { kind: "broken", problem } };
      }
    });
}

export function readModules(disk: Disk, folder: Path): Module[] {
  if (nodeBehind(disk, folder).kind !== "folder") return [];
  // The zsh tool's modules need no number.
  const isModule = (name: string): boolean =>
    /^\d+-./.test(name) ||
    (/^[^.].*(?<!helpers)\.zsh$/.test(name) &&
      LEGACY.test(unlessFailure(() => readText(disk, child(folder, name), { lenient: true })?.text) ?? ""));
  const files = disk.list(follow(disk, folder)).filter(({ name, kind }) =>
    kind !== "folder" && isModule(name)
  )
    .map(({ name }) => name);
  return toModules(files, (fileName, ending) => readModule(disk, child(folder, fileName), ending));
}

export async function bundledModules(): Promise<Module[]> {
  const { BUNDLED } = await import("./bundled.ts");
  return toModules(Object.keys(BUNDLED), (fileName) => declared(BUNDLED[fileName]!, fileName));
}

/** A module answers to its name, its number, both, or its file's name; and if none does, to its own name for itself. */
export function findModule(modules: readonly Module[], typed: string): Module {
  const byFile = modules.filter(({ fileName, name }) => {
    const number = fileName.split("-")[0];
    return [name, name.replaceAll("-", "_"), fileName, number, `${number}-${name}`].includes(typed);
  });
  const found = byFile.length > 0 ? byFile : modules.filter(({ ownName }) => ownName === typed);
  if (found.length === 1) return found[0]!;
  if (found.length === 0) {
    throw new Failure(
      `there is no module "${typed}"`,
      suggest(typed, modules.map(({ name }) => name)),
    );
  }
  throw new Failure(
    `"${typed}" could be ${found.map(({ fileName }) => fileName).join(" or ")}`,
    "give the file's whole name",
  );
}
