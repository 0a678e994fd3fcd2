/** Functions that look at the machine, run its programs, or read its files. */
import { sameBytes, utf8 } from "../../../../system/bytes.ts";
import { type Node, nodeBehind, tryFollow } from "../../../../system/disk.ts";
import { absolute, baseName, child, parent, type Path } from "../../../../system/path.ts";
import { type Finished, lastLine } from "../../../../system/process.ts";
import { checkBytes, spendOnText } from "../../budget.ts";
import type { TemplateMachine } from "../../dialect.ts";
import { MissingHere } from "../../failures.ts";
import { glob } from "../glob.ts";
import { Binary, Table, textFromBytes, type Value } from "../values.ts";
import {
  type Caller,
  checkCount,
  type Functions,
  type GoFunction,
  string,
  takes,
  takesMore,
  withCaller,
} from "./function.ts";
import { base, joinPath } from "./paths.ts";
import { toTexts } from "./strings.ts";

export function onMachine(make: (machine: TemplateMachine) => GoFunction): GoFunction {
  return withCaller(({ context: { machine } }) => {
    if (!machine) throw new Error("this needs the machine, which cannot be asked here");
    return make(machine);
  });
}

function variable(name: string): string {
  return /^[^=\0]+$/.test(name) ? Deno.env.get(name) ?? "" : "";
}

function isExecutable({ disk }: TemplateMachine, path: Path): boolean {
  const node = nodeBehind(disk, path);
  return node.kind === "file" && (node.mode & 0o111) !== 0;
}

/** The first folder that has one of the programs counts. A relative one starts at the home. */
function findProgram(machine: TemplateMachine, names: readonly string[], folders: readonly string[]): string {
  return folders.filter(Boolean).flatMap((folder) => names.map((name) => joinPath([folder, name])))
    .find((path) => isExecutable(machine, absolute(machine.home, path))) ?? "";
}

function lookPath(machine: TemplateMachine, name: string): string {
  if (name.includes("/")) return isExecutable(machine, absolute(machine.folder, name)) ? name : "";
  return findProgram(machine, [name], variable("PATH").split(":").filter((folder) => folder.startsWith("/")));
}

/** Each kind's name in chezmoi, and its bit in Go's file mode. */
const KINDS = {
  file: ["file", 0],
  folder: ["dir", 2 ** 31],
  link: ["symlink", 2 ** 27],
  special: ["", 0],
} as const;

function factsOf(path: string, node: Node): Value {
  if (node.kind === "absent") return null;
  const [type, bit] = KINDS[node.kind];
  const perm = "mode" in node ? node.mode & 0o777 : 0o777;
  const { size = 0, times = undefined } = node.kind === "file" ? node : {};
  const modTime = Math.floor((times?.written ?? 0) / 1000);
  const isDir = node.kind === "folder";
  return Table.of(Object.entries({ name: base(path), size, mode: bit + perm, perm, modTime, isDir, type }));
}

function stat({ disk, folder }: TemplateMachine, name: string, followsLink: boolean): Value {
  const path = absolute(folder, name);
  const realParent = tryFollow(disk, parent(path));
  if (name === "" || !realParent) return null;
  return factsOf(name, followsLink ? nodeBehind(disk, path) : disk.node(child(realParent, baseName(path))));
}

function failed(words: readonly string[], result: Finished): MissingHere {
  const hint = `install ${words[0]} or mend its arguments; to do without it, test for it with lookPath`;
  return new MissingHere(`the command ${words[0]} failed: ${lastLine(result)}`, undefined, hint);
}

function output(machine: TemplateMachine, words: readonly string[]): string {
  const result = machine.run(words);
  if (!result.ok) throw failed(words, result);
  return result.stdout;
}

/** Unlike a template, the file may be binary, or lie outside the repo. */
function include({ context: { machine }, textOfFile }: Caller, name: string): Value {
  const path = machine && tryFollow(machine.disk, absolute(machine.folder, name));
  const node = path && machine.disk.node(path);
  if (!path || node?.kind !== "file") return textOfFile(name);
  checkBytes(node.size);
  spendOnText(node.size);
  const bytes = machine.disk.read(path, node.size);
  const text = textFromBytes(bytes);
  return sameBytes(utf8(text), bytes) ? text : new Binary(name, bytes);
}

/** The shell's exit code for a program that it cannot find. */
const NOT_FOUND = 127;

export const MACHINE: Functions = {
  env: takes([string], variable),
  expandenv: takes(
    [string],
    (text) =>
      text.replace(/\$(?:\{([^}]*)\}|([\d*#$@!?-]|\w+))/g, (_, braced, bare) => variable(braced ?? bare)),
  ),
  lookPath: onMachine((machine) => takes([string], (name) => lookPath(machine, name))),
  findExecutable: onMachine((machine) =>
    takes([string, toTexts], (name, folders) => findProgram(machine, [name], folders))
  ),
  findOneExecutable: onMachine((machine) =>
    takes([toTexts, toTexts], (names, folders) => findProgram(machine, names, folders))
  ),
  isExecutable: onMachine((machine) =>
    takes([string], (path) => isExecutable(machine, absolute(machine.folder, path)))
  ),
  stat: onMachine((machine) => takes([string], (path) => stat(machine, path, true))),
  lstat: onMachine((machine) => takes([string], (path) => stat(machine, path, false))),
  glob: onMachine(({ disk, home }) => takes([string], (pattern) => glob(disk, home, pattern))),
  globCaseInsensitive: onMachine(({ disk, home }) =>
    takes([string], (pattern) => glob(disk, home, pattern, { ignoresCase: true }))
  ),
  output: onMachine((machine) =>
    takesMore([string], string, (args, name) => output(machine, [name, ...args]))
  ),
  outputList: onMachine((machine) =>
    takes([string, toTexts], (name, args) => output(machine, [name, ...args]))
  ),
  completion: onMachine((machine) =>
    takes([string], (shell) => {
      if (lookPath(machine, "chezmoi")) return output(machine, ["chezmoi", "completion", shell]);
      throw new MissingHere(
        "it completes the command chezmoi, which is not installed",
        undefined,
        "delete this template once no machine has chezmoi; until then, dotfiler skip PATH leaves it out here",
      );
    })
  ),
  exec: onMachine((machine) =>
    takesMore([string], string, (args, name) => {
      const result = machine.run([name, ...args]);
      if (result.code === NOT_FOUND && !lookPath(machine, name)) throw failed([name], result);
      return result.ok;
    })
  ),
  include: withCaller((caller) => takes([string], (name) => include(caller, name))),
  includeTemplate(args, caller) {
    checkCount(args, 1, 2);
    return caller.includeTemplate(string(args[0]), args[1] ?? undefined);
  },
};
