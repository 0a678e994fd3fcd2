/** The runs that replace or move every file: each must keep up with a plain tool, and grow in step with the files. */
import { compare, type Contender, emptyFolder, LAUNCHER, race, run, writeTree } from "./harness.ts";

const SIZES = [1_000, 10_000] as const;
const ROUNDS = 5;
const MOST_GROWTH = 12;

interface Scene {
  readonly name: string;
  readonly limit: number;
  readonly rivals: (folder: string, files: number) => [ours: Contender, theirs: Contender];
}

/** What earlier rounds have left unwritten is written off the clock, so that nobody pays for another's files. */
function prepared(home: string, command: readonly string[], prepare: () => void): Contender {
  return {
    home,
    command,
    prepare() {
      emptyFolder(home);
      prepare();
      run({ home, command: ["sync"] });
    },
  };
}

function ownFiles(home: string, files: number): void {
  writeTree(home, files, (index) => [`file${index}.conf`, `my setting = ${index}\n`]);
}

function stowAdopting(folder: string, files: number): Contender {
  const home = `${folder}/stow`;
  return prepared(home, ["stow", "--adopt", "--no-folding", "-d", folder, "-t", home, "p"], () => {
    emptyFolder(`${folder}/p`);
    writeTree(`${folder}/p`, files);
    ownFiles(home, files);
  });
}

/** Runs `command` in a home that has its own version of every file, after the `earlier` commands. */
function overOwnFiles(
  folder: string,
  files: number,
  earlier: readonly string[][],
  command: readonly string[],
): Contender {
  const [home, repo] = [`${folder}/ours`, `${folder}/r`];
  const dotfiler = (args: readonly string[]): string[] => [LAUNCHER, ...args, "--repo-dir", repo];
  writeTree(repo, files);
  return prepared(home, dotfiler(command), () => {
    ownFiles(home, files);
    for (const args of earlier) run({ home, command: dotfiler(args) });
  });
}

function ingesting(home: string, files: number, command: readonly string[]): Contender {
  return prepared(home, command, () => {
    ownFiles(home, files);
    run({ home, command: ["git", "init", "-q", ".dotfiles"] });
  });
}

const SCENES: readonly Scene[] = [{
  name: "replacing unpack",
  limit: 0.75,
  rivals: (folder, files) => [overOwnFiles(folder, files, [], ["setup", "-uy"]), stowAdopting(folder, files)],
}, {
  name: "unlink --restore after a redo",
  limit: 1,
  rivals: (folder, files) => [
    overOwnFiles(folder, files, [["setup", "-uy"], ["undo"], ["undo", "2"]], ["unlink", "--restore"]),
    stowAdopting(folder, files),
  ],
}, {
  name: "ingest",
  limit: 3,
  rivals: (folder, files) => [
    ingesting(`${folder}/ours`, files, [LAUNCHER, "ingest", ".config"]),
    ingesting(`${folder}/git`, files, ["sh", "-ec", "cp -a .config .dotfiles; git -C .dotfiles add .; sync"]),
  ],
}];

export function benchBigRuns(scratch: string): void {
  for (const [index, { name, limit, rivals }] of SCENES.entries()) {
    const [small] = rivals(`${scratch}/${index}s`, SIZES[0]);
    const [ours, theirs, oursSmall] = race(ROUNDS, [...rivals(`${scratch}/${index}`, SIZES[1]), small]);
    compare(`${name}, ${SIZES[1]} files / rival`, ours, theirs, limit);
    compare(`${name}, ${SIZES[1]} / ${SIZES[0]} files`, ours, oursSmall, MOST_GROWTH);
  }
}
