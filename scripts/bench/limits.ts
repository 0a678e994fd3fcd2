/** What the worst inputs cost: templates that run away, and files that are hard to compare. */
import { compare, type Contender, LAUNCHER, peakMegabytes, race, report, run, writeTree } from "./harness.ts";
import { TOO_COSTLY, TOO_LARGE } from "./runaway_templates.ts";
import { unpacking } from "./unpack.ts";

const MOST_MS = 5000;
const MOST_MEGABYTES = 400;

function writeFiles(folder: string, files: Readonly<Record<string, string>>): void {
  for (const [name, text] of Object.entries(files)) {
    const path = `${folder}/${name}`;
    Deno.mkdirSync(path.slice(0, path.lastIndexOf("/")), { recursive: true });
    Deno.writeTextFileSync(path, text);
  }
}

function benchRunaways(scratch: string): void {
  for (const [index, [name, files]] of Object.entries({ ...TOO_LARGE, ...TOO_COSTLY }).entries()) {
    const repo = `${scratch}/runaway${index}`;
    writeFiles(repo, files);
    const refused = { ...unpacking(repo, `${repo}-home`), exitCode: 1 };
    const message = run(refused);
    if (!message.includes("the limit of")) throw new Error(`${name} failed for another reason: ${message}`);
    compare(`${name}: time / 5 s`, ...race(1, [refused]), MOST_MS, 1);
    const megabytes = peakMegabytes(refused);
    report(`${name}: memory / 400 MB`, megabytes / MOST_MEGABYTES, 1, `${megabytes.toFixed(0)} MB`);
  }
}

/** The lines of one side. */
type Side = (index: number) => string;

const numbered: Side = (index) => `line ${index}`;
const different: Side = (index) => `other ${index}`;
const scattered = (index: number): number => Math.imul(index * index + 1, 2654435761) >>> 8;
const repeated = (seed: number): Side => (index) => `line ${scattered(index + seed) % 7}`;
const shuffled = (lines: number): Side => (index) => numbered(index * 2411 % lines);

const DIFFS: readonly { name: string; lines: number; mine: Side; theirs: Side; limit: number }[] = [
  { name: "different", lines: 3000, mine: numbered, theirs: different, limit: 1 },
  { name: "repeated", lines: 3000, mine: repeated(0), theirs: repeated(5000), limit: 2 },
  { name: "shuffled", lines: 3000, mine: numbered, theirs: shuffled(3000), limit: 2 },
  { name: "different", lines: 100_000, mine: numbered, theirs: different, limit: 5 },
  { name: "repeated", lines: 100_000, mine: repeated(0), theirs: repeated(200_000), limit: 5 },
  { name: "shuffled", lines: 100_000, mine: numbered, theirs: shuffled(100_000), limit: 5 },
];

function benchDiffs(scratch: string): void {
  writeTree(`${scratch}/big`, 10_000);
  const unpack = unpacking(`${scratch}/big`, `${scratch}/big-home`);
  for (const { name, lines, mine, theirs, limit } of DIFFS) {
    const home = `${scratch}/${name}${lines}`;
    const text = (side: Side): string =>
      Array.from({ length: lines }, (_, index) => `${side(index)}\n`).join("");
    writeFiles(home, { ".file": text(mine), ".dotfiles/.file": text(theirs) });
    const diff: Contender = { home, command: [LAUNCHER, "diff"] };
    compare(`diff of ${lines} ${name} lines / repeat unpack`, ...race(7, [diff, unpack]), limit);
  }
}

export function benchLimits(scratch: string): void {
  benchDiffs(scratch);
  benchRunaways(scratch);
}
