import { command } from "../command.ts";

export const exportCommand = command({
  name: "export",
  summary: "write the wanted home as a tar of real files",
  examples: [
    ["export | ssh HOST tar -xf -", "set up a machine that has nothing installed"],
    ["export --profile server -o home.tar", "write one profile to a file"],
  ],
  flags: {
    output: { short: "o", value: "file", summary: "write to this file, not to standard output" },
    secrets: { summary: "put the secrets in too, decrypted" },
  },
  hookless: true,
  run: async (invocation, _, flags) => (await import("../handlers/export.ts")).exportHome(invocation, flags),
});
