import { command } from "../command.ts";
import { ALLOW_SECRETS } from "./ingest.ts";

const work = () => import("../handlers/git.ts");

const MESSAGE = { short: "m", value: "text", summary: "the commit message" } as const;

export const addCommand = command({
  name: "add",
  passesToGit: true,
  summary: "stage changes in the repo",
  examples: [["add", "stage everything"], ["add ~/.zshrc", "stage one file, named as in the home"], [
    "add -p",
    "a flag that dotfiler does not know goes to git",
  ]],
  operands: [{ name: "path", many: true, summary: "paths in the home or the repo" }],
  flags: { all: { short: "A", summary: "stage everything, as with no path" }, allowSecrets: ALLOW_SECRETS },
  run: async (invocation, paths) => (await work()).add(invocation, paths),
});

export const commitCommand = command({
  name: "commit",
  passesToGit: true,
  summary: "commit what is staged, or else every edit to a tracked file",
  examples: [["commit -m 'Shorter prompt'", "commit with a message"], [
    "commit --amend",
    "a flag that dotfiler does not know goes to git",
  ]],
  operands: [{ name: "message", summary: "the same as -m" }],
  flags: {
    message: MESSAGE,
    all: { short: "a", summary: "include edits that are not staged" },
    allowSecrets: ALLOW_SECRETS,
  },
  run: async (invocation, [message], flags) => (await work()).commit(invocation, { message, ...flags }),
});

export const pushCommand = command({
  name: "push",
  passesToGit: true,
  summary: "push the repo's branch",
  examples: [["push", "push, and follow the remote branch from now on"], [
    "push --force-with-lease",
    "what dotfiler does not know goes to git, after the same checks",
  ]],
  flags: { allowSecrets: ALLOW_SECRETS },
  run: async (invocation) => (await work()).push(invocation),
});

export const syncCommand = command({
  name: "sync",
  summary: "commit everything, take the remote's commits, and push",
  examples: [
    ["sync -D", "see what would be sent and taken"],
    ["sync -m 'New aliases'", "do it"],
    ["sync --changed", "send your edits to copies, templates and settings files too"],
    ["sync --prefer theirs", "where both changed the same lines, take the remote's"],
  ],
  flags: {
    message: MESSAGE,
    prefer: {
      value: "side",
      summary: "mine or theirs: whose lines to keep where both changed the same ones",
    },
    changed: { summary: "also take in what was edited in the home, without asking" },
    squash: { summary: "send all that is unpushed as one commit" },
    dropped: {
      value: "fate",
      summary: "keep or drop: what becomes of commits that a force-push took off the remote",
    },
    allowSecrets: ALLOW_SECRETS,
  },
  run: async (invocation, _, flags) => (await import("../handlers/sync.ts")).syncRepo(invocation, flags),
});

export const gitCommand = command({
  name: "git",
  summary: "run git in the repo",
  examples: [["git log --oneline", "every word after git is git's own"]],
  operands: [{
    name: "argument",
    many: true,
    summary: "passed on as they are; dotfiler's own flags go before git",
  }],
  verbatim: true,
  run: async (invocation, args) => (await work()).passToGit(invocation, args),
});
