import { assertEquals } from "@std/assert";
import { BIN, file, put, test } from "../support/machine.ts";
import { standIns, withModules } from "../support/stand_ins.ts";

const WINDOWS_NODE = "/mnt/c/Program Files/nodejs/";
const program = (name) => file(`#!/bin/sh\necho ${name}\n`, 0o755);

/** Returns a function that runs dotfiler where /mnt has these programs of Windows', in mounts of its own. */
function withWindowsDrive(m, programs) {
  const [unshare, mount] = ["unshare", "mount"].map((name) => m.sh(`command -v ${name}`).trim());
  put(`${m.root}${WINDOWS_NODE}`, Object.fromEntries(programs.map((name) => [name, program("windows")])));
  standIns(m, {});
  const script = `${mount} --bind ${m.root}/mnt /mnt && exec "$@"`;
  return (env, ...args) =>
    m.exec(unshare, ["--map-root-user", "--mount", "sh", "-c", script, "sh", BIN, ...args], {
      env: { ...env, PATH: `${m.env.PATH}:${WINDOWS_NODE}` },
    });
}

const [NEEDS, WSL] = [["unshare", "mount"], { WSL_DISTRO_NAME: "Debian" }];

test("under WSL, a program of Windows' is no proof, no guard and no manager", NEEDS, (m) => {
  withModules(m, {
    "1-a.toml": `[packages.node]\ncommand = "npm"\nnpm = "npm"
      [[run]]\ncommand = ": guarded"\nprovides = "npm"
      [[run]]\ncommand = ": with npm"\nwhen = { command = "npm" }
      [[run]]\ncommand = ": with clip"\nwhen = { command = "clip.exe" }`,
  });
  const run = withWindowsDrive(m, ["npm", "clip.exe"]);
  const told = (env) => run(env, "install").lines.slice(1, -1);
  assertEquals(told(WSL), ["skip node (needs npm)", "run : guarded", "run : with clip"]);
  assertEquals(told({}), ["run : with npm", "run : with clip"]);
});

test(
  "under WSL, a shell module finds Linux's programs first, and can still call Windows'",
  [...NEEDS, "zsh"],
  (m) => {
    const body = 'for c in npm tool clip.exe cd; do command_exists $c && printf "$c "; done >> seen\n' +
      'echo "$(tool) $(npm)" >> seen';
    withModules(m, { "1-a.sh": body, "2-b.bash": body, "3-c.zsh": body }).put({
      ".local/bin/tool": program("linux"),
    });
    for (const shell of ["bash", "zsh"]) m.sh(`ln -s "$(command -v ${shell})" .local/bin`);
    assertEquals(withWindowsDrive(m, ["npm", "tool", "clip.exe"])(WSL, "install").code, 0);
    assertEquals(m.read("seen"), "tool clip.exe cd linux windows\n".repeat(3));
  },
);
