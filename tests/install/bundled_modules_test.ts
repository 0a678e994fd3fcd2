import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { BIN, link, PROJECT, put, test } from "../support/machine.ts";
import { standIns } from "../support/stand_ins.ts";

/** A desktop with nothing installed, whose apt has every package that it is asked about. */
const BARE_DESKTOP = {
  Xorg: "",
  "dpkg-query": "",
  "apt-get": "",
  "apt-cache":
    'echo " 500 mirror Packages"; for p; do printf "%s:\\n  Installed: (none)\\n  Candidate: 1\\n" "$p"; done',
};

const preview = (m, profile) =>
  m.ok("install", "-D", "--profile", profile).lines.filter((line) => /^(install|run|skip) /.test(line));

test("every bundled module parses, and has a description", (m) => {
  const listed = m.withRepo().ok("install", "--list").lines;
  const files = [...Deno.readDirSync(`${PROJECT}/example_install`)].map(({ name }) => name).sort();
  assertEquals(listed.map((line) => line.split(" ")[0]), files);
  for (const line of listed) assertMatch(line, /^\S+ +(?!broken)\w/);
});

for (
  const [manager, programs] of Object.entries({
    apt: BARE_DESKTOP,
    dnf: { Xorg: "", dnf: "", rpm: "" },
    pacman: { Xorg: "", pacman: "" },
  })
) {
  test(`${manager}: minimal is system packages only and a part of full, as any other profile is`, (m) => {
    standIns(m.withRepo(), programs);
    const [minimal, full] = [preview(m, "minimal"), preview(m, "full")];
    assertEquals(minimal.filter((line) => !full.includes(line)), []);
    assert(minimal.length > 0 && minimal.length < full.length);
    assertEquals(preview(m, "work"), full);
    assertEquals(minimal.filter((line) => /^skip|or else|curl -/.test(line)), []);
    assertStringIncludes(minimal.join("\n"), `install ripgrep (${manager}: ripgrep)`);
  });
}

test("--force runs no installer over a tool that is there", (m) => {
  standIns(m.withRepo(), BARE_DESKTOP);
  assertMatch(m.ok("install", "-D").out, /curl .*rustup[^]*curl .*uv/);
  standIns(m, { rustup: "", uv: "" });
  assert(!m.ok("install", "-D", "--force").out.includes("curl -"));
});

const linkCommand = (m, ...rest) => m.ok("install-module", "00", "-y", ...rest).out;

test("dotfiler-install links the command once, and says when its folder is not on PATH", (first) => {
  const m = first.other("with space").withRepo();
  assertMatch(linkCommand(m), /1 run\n[^]*export PATH=/);
  assertEquals(m.linkOf(".local/bin/dotfiler"), Deno.realPathSync(BIN));
  assertEquals(m.exec(m.at(".local/bin/dotfiler"), ["--version"]).out, m.ok("--version").out);
  assertMatch(linkCommand(m), /1 done; 1 already there\n[^]*export PATH=/);
  m.env.PATH += `:${m.at(".local/bin")}`;
  assert(!linkCommand(m, "--force").includes("export PATH="));
  assertEquals(m.linkOf(".local/bin/dotfiler"), Deno.realPathSync(BIN));
});

test("dotfiler-install never replaces what is there, even under --force", (m) => {
  m.withRepo();
  for (const mine of ["mine", link("/nowhere"), link(m.repo)]) {
    const before = m.put({ ".local/bin/dotfiler": mine }).snapshot();
    linkCommand(m);
    assertStringIncludes(linkCommand(m, "--force"), `${m.at(".local/bin/dotfiler")} is not this dotfiler`);
    assertEquals(m.snapshot(), before);
  }
});

test("for real: apt can install all that the full profile asks of it", ["only in CI", "apt-get"], (m) => {
  const [aptGet, aptCache] = ["apt-get", "apt-cache"].map((name) => m.sh(`command -v ${name}`).trim());
  const { PATH } = m.env;
  standIns(m.withRepo(), BARE_DESKTOP);
  put(`${m.root}/stand-ins`, { "apt-cache": link(aptCache) });
  const lines = preview(m, "full");
  // What apt lacks must have somewhere to fall.
  assertEquals(lines.filter((line) => line.startsWith("skip") && !/needs .*(cargo|uv)/.test(line)), []);
  const names = lines.flatMap((line) => /\(apt: ([^;)]+)/.exec(line)?.[1].split(" ") ?? []);
  assert(names.includes("ripgrep") && names.includes("keepassxc"), names.join(" "));
  // As on a new machine: what this one has from other sources might conflict.
  const bare = ["-o", "Dir::State::status=/dev/null", "-o", "Dir::Cache::pkgcache="];
  const { code, out, err } = m.exec(aptGet, ["install", "--simulate", ...bare, ...names], { env: { PATH } });
  assertEquals(code, 0, out + err);
});
