// Installed each way, outside the checkout: unpacking and the login hook both work.
import { assertEquals } from "@std/assert";
import { PLATFORMS } from "../../scripts/release/platforms.ts";
import { VERSION } from "../../src/system/self.ts";
import { freshCheckout, seedRuntime } from "../support/checkout.ts";
import { PROJECT, test } from "../support/machine.ts";

/** The project as a git repo of its own. */
function published(m) {
  const upstream = m.other("upstream");
  upstream.repo = freshCheckout(upstream, "project");
  m.env.PATH = upstream.env.PATH;
  return upstream.withRepo().repo;
}

function npmInstall(m, what) {
  m.sh(`npm install --global --offline --no-audit --cache ../npm --prefix ../prefix ${what}`);
  return [`${m.root}/prefix/bin/dotfiler`, `${m.root}/prefix/lib/node_modules/dotfiler`];
}

function npmPack(m, project) {
  return `../${m.sh(`npm pack --silent --offline --cache ../npm --pack-destination .. '${project}'`).trim()}`;
}

const WAYS = {
  "npm, from the packed tarball"(m, project) {
    const [program] = npmInstall(m, npmPack(m, project));
    // It has its bundle, so it needs no packages to build with.
    return [program];
  },
  "npm, from a git address": (m, project) => npmInstall(m, `git+file://${project}`),
  "a submodule"(m, project) {
    m.git("submodule", "-q", "add", project, ".nounpack/dotfiler");
    return [`${m.repo}/.nounpack/dotfiler/dotfiler`, `${m.repo}/.nounpack/dotfiler`];
  },
};

for (const [name, install] of Object.entries(WAYS)) {
  test(`installed by ${name}`, ["npm"], (m) => {
    const origin = m.other("origin").withRepo({ ".a": "a" });
    m.sh(`git clone -q ${origin.publish()} .dotfiles`);
    const [program, folder] = install(m, published(m));
    if (folder) seedRuntime(m, `${folder}/.runtime`);
    m.sh(`${program} setup -u; ${program} hook install bash`, { cwd: "/" });
    m.assertLinked(".a");
    origin.commit({ ".b": "b" }).git("push", "-q");
    m.exec("bash", ["-ic", "true"], { env: { DOTFILER_UPDATE_MODE: "auto" } });
    m.assertLinked(".b");
  });
}

test(
  "for real: npm brings Deno, and the first start neither fetches nor builds",
  ["only in CI", "npm"],
  (m) => {
    const tarball = npmPack(m, PROJECT);
    // With the caller's own settings, which name the registry.
    m.sh(`npm install --global --no-audit --prefix ../prefix ${tarball}`, { env: Deno.env.toObject() });
    m.sh(`mkdir ../few; ln -s "$(command -v readlink)" ../few`);
    const { out, err } = m.exec(`${m.root}/prefix/bin/dotfiler`, ["--version"], {
      env: { PATH: `${m.root}/few` },
    });
    assertEquals([out, err], [`dotfiler ${VERSION}\n`, ""]);
  },
);

Deno.test("the package asks npm for the pinned Deno of each platform", () => {
  const [, pinned] = /^pinned=(.+)$/m.exec(Deno.readTextFileSync(`${PROJECT}/scripts/runtime.sh`));
  assertEquals(
    JSON.parse(Deno.readTextFileSync(`${PROJECT}/package.json`)).optionalDependencies,
    Object.fromEntries(PLATFORMS.values().map(({ runtime }) => [runtime, pinned])),
  );
});

test("where its own folder cannot be written, it builds in the user's cache", ["setpriv"], (m) => {
  const checkout = freshCheckout(m);
  m.sh(`rm -r '${checkout}/.runtime'; chmod -R a-w '${checkout}'`);
  seedRuntime(m, `${m.root}/cache/dotfiler${checkout}/.runtime`);
  const { out, err } = m.execUnprivileged(`${checkout}/dotfiler`, ["--version"]);
  assertEquals(out, `dotfiler ${VERSION}\n`, err);
});

Deno.test("the package and the program have one version", () => {
  assertEquals(JSON.parse(Deno.readTextFileSync(`${PROJECT}/package.json`)).version, VERSION);
});
