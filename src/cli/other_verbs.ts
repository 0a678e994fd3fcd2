/** What people type out of habit from other tools. They are no aliases: the same verb means other things in each tool. */

const HINTS: readonly (readonly [verbs: string, hint: string])[] = [
  [
    "apply deploy link stow restow unpack up checkout",
    "to place the repo's files in the home, use: dotfiler setup -u",
  ],
  ["pull", "to take the remote's changes, use: dotfiler update; to send yours too: dotfiler sync"],
  ["fetch", "to see what the remote has, use: dotfiler check-updates"],
  ["clone", "to clone a repo and place its files, use: dotfiler init ADDRESS"],
  ["import track adopt manage", "to track a file, use: dotfiler ingest PATH"],
  ["re-add readd", "to take edits in the home into the repo, use: dotfiler ingest --changed"],
  [
    "remove rm delete forget unmanage untrack destroy",
    "to stop tracking a file and keep it in the home, use: dotfiler setup -x PATH; to take it out of the home: dotfiler unlink PATH",
  ],
  ["unstow uninstall purge down", "to take the links out of the home, use: dotfiler unlink"],
  ["log", "for past runs, use: dotfiler history; for the repo's commits: dotfiler git log"],
  ["revert rollback reset", "to reverse a run, use: dotfiler undo"],
  [
    "restore",
    "to get the repo's version of a file, use: dotfiler setup -u PATH; to reverse a run: dotfiler undo",
  ],
  ["validate lint", "to check the config and the repo, use: dotfiler doctor"],
  ["verify check", "to check the home, use: dotfiler status --check; to check the repo: dotfiler doctor"],
  ["compare", "to see how the home differs from the repo, use: dotfiler diff"],
  ["version", "use: dotfiler --version"],
  ["upgrade self-update", "to get a newer dotfiler, use: dotfiler update-self"],
  ["ls ls-files managed files detail", "to see what is tracked, use: dotfiler list"],
  ["profiles", "use: dotfiler list --profiles"],
  ["packages", "use: dotfiler list --packages"],
  ["unmanaged scan", "to see the dotfiles that are not tracked, use: dotfiler setup -s"],
  ["ignored", "to see the rule that excludes a path, use: dotfiler status --why PATH"],
  ["show render execute-template decrypt", "to print a file as it would be, use: dotfiler cat PATH"],
  ["encrypt", "to track a secret, use: dotfiler ingest --encrypt PATH"],
  ["source-path", "use: dotfiler repo path"],
  ["enter", "for a shell in the repo, use: dotfiler cd"],
  ["bootstrap", "to run the install modules, use: dotfiler install"],
  ["archive", "to write the home as a tar, use: dotfiler export"],
  ["data cat-config dump-config", "to see this machine's config, use: dotfiler config get"],
  ["edit-config", "use: dotfiler config set KEY VALUE"],
  ["completion", "use: dotfiler completions SHELL"],
  ["merge", "to combine your commits with the remote's, use: dotfiler sync"],
];

const GIT_VERBS = [
  "blame",
  "branch",
  "grep",
  "mv",
  "rebase",
  "remote",
  "stash",
  "submodule",
  "switch",
  "tag",
];

export const OTHER_VERBS: ReadonlyMap<string, string> = new Map([
  ...HINTS.flatMap(([verbs, hint]) => verbs.split(" ").map((verb) => [verb, hint] as const)),
  ...GIT_VERBS.map((verb) => [verb, `to run git in the repo, use: dotfiler git ${verb}`] as const),
]);
