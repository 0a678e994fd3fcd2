import { command } from "../command.ts";

const work = () => import("../handlers/secrets.ts");

const KEY = {
  name: "key",
  required: true,
  many: true,
  summary: "a public key of age, SSH or a plugin, or a file that holds one",
} as const;

export const secretsCommand = command({
  name: "secrets",
  summary: "choose which machines can read the secrets",
  examples: [["secrets key", "on a new machine"], [
    "secrets allow age1...",
    "on one that reads them already",
  ]],
  hookless: true,
  commands: [
    command({
      name: "key",
      summary: "print this machine's public key, making an identity if there is none",
      examples: [["secrets key", "it needs no repo"]],
      run: async (invocation) => (await work()).key(invocation),
    }),
    command({
      name: "allow",
      summary: "add a recipient, and encrypt every secret again",
      examples: [
        ["secrets allow age1...", "the key that another machine printed"],
        ["secrets allow ~/.ssh/id_ed25519.pub", "an SSH key"],
      ],
      operands: [KEY],
      run: async (invocation, words) => (await work()).allow(invocation, words),
    }),
    command({
      name: "revoke",
      summary: "remove a recipient, and encrypt every secret again",
      examples: [["secrets revoke age1...", "git's history still opens with it, so change the secrets too"]],
      operands: [KEY],
      flags: { force: { short: "f", summary: "even if it is this machine's own key" } },
      run: async (invocation, words, flags) => (await work()).revoke(invocation, words, flags),
    }),
    command({
      name: "rekey",
      summary: "encrypt every secret again, to the manifest's recipients",
      examples: [["secrets rekey", "after you have edited the recipients by hand"]],
      run: async (invocation) => (await work()).rekey(invocation),
    }),
  ],
});
