import {
  compare,
  type Contender,
  emptyFolder,
  LAUNCHER,
  peakMegabytes,
  race,
  report,
  writeTree,
} from "./harness.ts";

const SIZES = [
  { files: 1_000, rounds: 15, first: 1.25, repeat: 0.75 },
  { files: 10_000, rounds: 7, first: 0.5, repeat: 0.25 },
];

export function unpacking(repo: string, home: string): Contender {
  emptyFolder(home);
  return { home, command: [LAUNCHER, "setup", "-u", "--repo-dir", repo] };
}

export function fromEmpty(contender: Contender): Contender {
  return { ...contender, prepare: () => emptyFolder(contender.home) };
}

export function benchUnpack(scratch: string): void {
  for (const { files, rounds, first, repeat } of SIZES) {
    const top = `${scratch}/${files}`;
    writeTree(`${top}/stow/repo`, files);
    const ours = unpacking(`${top}/stow/repo`, `${top}/ours`);
    const home = `${top}/theirs`;
    const stow = { home, command: ["stow", "--no-folding", "-d", `${top}/stow`, "-t", home, "repo"] };
    compare(
      `first unpack of ${files} files / stow`,
      ...race(rounds, [fromEmpty(ours), fromEmpty(stow)]),
      first,
    );
    compare(`repeat unpack of ${files} files / stow`, ...race(rounds, [ours, stow]), repeat);
    if (files < 10_000) continue;
    report(`peak MB at ${files} files`, Math.max(peakMegabytes(fromEmpty(ours)), peakMegabytes(ours)), 150);
  }
}
