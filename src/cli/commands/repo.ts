import { command } from "../command.ts";
import { JSON_FLAG } from "../flags.ts";

const work = () => import("../handlers/repo.ts");

const NAME = { name: "repo", required: true, summary: "a name from dotfiler repo list" } as const;

export const repoCommand = command({
  name: "repo",
  summary: "layer several repos: later ones win, path by path",
  examples: [["repo add work ~/work/dots", "put a second repo on top"]],
  commands: [
    command({
      name: "list",
      summary: "list the repos, the top one last",
      examples: [["repo list", "names and folders"]],
      flags: { json: JSON_FLAG },
      run: async (invocation, _, flags) => (await work()).list(invocation, flags),
    }),
    command({
      name: "add",
      summary: "put another repo on top, and unpack it",
      examples: [["repo add work ~/work/dots", "a folder"], [
        "repo add pair USER/dotfiles",
        "cloned from GitHub",
      ]],
      operands: [
        { name: "name", summary: "what to call it; by default, its folder's name" },
        { name: "source", summary: "a folder, a git address, or USER/REPO" },
      ],
      run: async (invocation, operands) => (await work()).add(invocation, operands),
    }),
    command({
      name: "remove",
      summary: "take a repo's files out of the home, and bring back what they covered",
      examples: [["repo remove pair", "its folder stays"]],
      operands: [NAME],
      run: async (invocation, [name]) => (await work()).remove(invocation, name!),
    }),
    command({
      name: "use",
      summary: "put a repo on top",
      examples: [["repo use pair", "hand over the keyboard"]],
      operands: [NAME],
      run: async (invocation, [name]) => (await work()).use(invocation, name!),
    }),
    command({
      name: "move",
      summary: "relocate a repo, and repoint its links",
      examples: [["repo move ~/code/dots", "the top repo"], ["repo move work ~/code/work-dots", "another"]],
      operands: [{ name: "repo", summary: "by default, the top one" }, {
        name: "folder",
        summary: "its new place",
      }],
      run: async (invocation, operands) => (await work()).move(invocation, operands),
    }),
    command({
      name: "path",
      summary: "print a repo's folder",
      examples: [["repo path", "the top repo's"]],
      operands: [{ name: "repo", summary: "by default, the top one" }],
      run: async (invocation, [name]) => (await work()).path(invocation, name),
    }),
  ],
});
