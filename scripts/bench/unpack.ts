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

/** The short names keep links about as long as `/home/user/.dotfiles/...` makes them. */
const SIZES = [
  { repo: "s", files: 100, rounds: 41, first: 1, repeat: 0.8 },
  { repo: "a", files: 1_000, rounds: 15, first: 1.25, repeat: 0.75 },
  { repo: "b", files: 10_000, rounds: 9, first: 0.5, repeat: 0.25 },
];

export function unpacking(repo: string, home: string): Contender {
  emptyFolder(home);
  return { home, command: [LAUNCHER, "setup", "-u", "--repo-dir", repo] };
}

export function fromEmpty(contender: Contender): Contender {
  return { ...contender, prepare: () => emptyFolder(contender.home) };
}

function rivals(scratch: string, repo: string, files: number): [Contender, Contender] {
  writeTree(`${scratch}/${repo}`, files);
  const home = `${scratch}/${repo}-stow`;
  return [
    unpacking(`${scratch}/${repo}`, `${scratch}/${repo}-ours`),
    { home, command: ["stow", "--no-folding", "-d", scratch, "-t", home, repo] },
  ];
}

export function benchUnpack(scratch: string): void {
  for (const { repo, files, rounds, first, repeat } of SIZES) {
    const [ours, stow] = rivals(scratch, repo, files);
    compare(
      `first unpack of ${files} files / stow`,
      ...race(rounds, [fromEmpty(ours), fromEmpty(stow)]),
      first,
    );
    compare(`repeat unpack of ${files} files / stow`, ...race(rounds, [ours, stow]), repeat);
    if (files < 10_000) continue;
    report(`peak MB at ${files} files`, Math.max(peakMegabytes(fromEmpty(ours)), peakMegabytes(ours)), 150);
  }
  // On ext4 a link of 60 bytes or more takes a disk block of its own, which costs both tools the same time.
  const [ours, stow] = rivals(scratch, "a-repo-with-a-long-name", 10_000);
  compare(
    "first unpack of 10000 files, long links / stow",
    ...race(7, [fromEmpty(ours), fromEmpty(stow)]),
    Infinity,
  );
}
