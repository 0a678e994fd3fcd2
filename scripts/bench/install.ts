import { compare, LAUNCHER, race } from "./harness.ts";

export function benchInstall(home: string): void {
  const query = new Deno.Command("dpkg-query", {
    args: ["--show", "--showformat=${db:Status-Status} ${Package}\\n"],
  });
  const present = new TextDecoder().decode(query.outputSync().stdout).match(/(?<=^installed ).*/gm)!.slice(
    0,
    100,
  );
  Deno.mkdirSync(`${home}/.dotfiles/.nounpack/install`, { recursive: true });
  const module = present.map((name) => `[packages."${name}"]\napt = "${name}"\n`).join("");
  Deno.writeTextFileSync(`${home}/.dotfiles/.nounpack/install/01-many.toml`, module);
  const times = race(41, [{ home, command: [LAUNCHER, "install"] }, {
    home,
    command: [LAUNCHER, "--version"],
  }]);
  compare("install, 100 apt packages present / --version", ...times, 3);
}
