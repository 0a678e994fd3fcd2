import { compare, race, writeTree } from "./harness.ts";
import { fromEmpty, unpacking } from "./unpack.ts";

/** Both tools copy 1,000 files out of one repo, and render every tenth. */
export function benchTemplates(scratch: string): void {
  const repo = `${scratch}/repo`;
  const template = "{%@@ if profile == 'p' @@%}\nemail = {{@@ email @@}}\n{%@@ endif @@%}\n";
  writeTree(
    `${repo}/dotfiles`,
    1000,
    (index) => [`file${index}.conf`, index % 10 === 0 ? template : `setting = ${index}\n`],
  );
  Deno.writeTextFileSync(
    `${repo}/dotfiler.toml`,
    'mirror = false\nsyntax = "dotdrop"\ntemplates = ["*"]\nvars.email = "me@example.com"\npackages.dotfiles.mode = "copy"\n',
  );
  Deno.writeTextFileSync(
    `${repo}/config.yaml`,
    JSON.stringify({
      config: { dotpath: "dotfiles", banner: false },
      variables: { email: "me@example.com" },
      dotfiles: { all: { src: ".config", dst: "~/.config" } },
      profiles: { p: { dotfiles: ["all"] } },
    }),
  );
  const ours = { ...unpacking(repo, `${scratch}/ours`), env: { DOTFILER_PROFILE: "p" } };
  const dotdrop = {
    home: `${scratch}/theirs`,
    command: ["dotdrop", "install", "-c", `${repo}/config.yaml`, "-p", "p"],
  };
  compare(
    "1000 files, 100 templates, first / dotdrop",
    ...race(5, [fromEmpty(ours), fromEmpty(dotdrop)]),
    0.5,
  );
  compare("1000 files, 100 templates, repeat / dotdrop", ...race(5, [ours, dotdrop]), 0.5);
}
