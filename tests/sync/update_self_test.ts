// A dotfiler that git has put here. One that get.sh installed is in project/release_test.ts.
import { assertEquals, assertMatch } from "@std/assert";
import { freshCheckout } from "../support/checkout.ts";
import { test } from "../support/machine.ts";

const INSIDE = ".dotfiles/.nounpack/dotfiler";

const WAYS = [
  ["a clone", "../tool", 'git clone -q "$1" ../tool'],
  [
    "a submodule",
    INSIDE,
    `cd .dotfiles; git submodule -q add "$1" .nounpack/dotfiler; git commit -qm add
     git -C .nounpack/dotfiler checkout -q --detach`,
  ],
  [
    "a subtree",
    INSIDE,
    `cd .dotfiles; git remote add dotfiler "$1"
     git subtree -q add --prefix=.nounpack/dotfiler dotfiler main --squash`,
  ],
];

for (const [name, place, install] of WAYS) {
  test(`${name}: the check notices a newer dotfiler, update-self takes it, and undo gives it back`, (m) => {
    const upstream = m.other("upstream");
    upstream.repo = freshCheckout(upstream);
    upstream.withRepo();
    m.withRepo({ ".a": "a" }).publish();
    m.sh(`set -- '${upstream.repo}'; ${install}`);
    m.sh(`cp -R '${upstream.repo}/.runtime' ${place}`);
    const env = { PATH: upstream.env.PATH, DOTFILER_UPDATE_CHECK_SELF: "", DOTFILER_UPDATE_FREQUENCY: "0" };
    const run = (...args) => m.exec(m.at(`${place}/dotfiler`), args, { env });
    const newer = () => JSON.parse(run("check-updates", "--json").out).newerDotfiler;
    const atLogin = () => run("hook", "check").out + run("hook", "report").out;
    assertEquals(newer(), null);

    const tip = upstream.commit({ NEWS: "news" }).git("rev-parse", "HEAD");
    assertEquals([atLogin(), atLogin()], [
      "dotfiler: a newer dotfiler is out; run: dotfiler update-self\n",
      "",
    ]);
    assertEquals([newer(), run("check-updates").out], [tip, `current ${m.repo}\n`]);
    assertMatch(run("update").err, /a newer dotfiler is out/);
    assertEquals(m.has(`${place}/NEWS`), false);

    assertMatch(run("update-self").out, /^pull .*NEWS \(added\)/m);
    assertEquals([m.read(`${place}/NEWS`), run("update-self", "-f").out, newer()], ["news", "", null]);
    assertEquals(m.git("status", "--porcelain"), name === "a submodule" ? "M  .nounpack/dotfiler" : "");
    assertEquals([run("undo").code, m.has(`${place}/NEWS`), m.git("status", "--porcelain")], [0, false, ""]);

    m.sh(`mv '${upstream.repo}' ../gone`);
    assertEquals([run("check-updates").code, newer()], [0, null], "the check is about the dotfiles first");
    if (name !== "a subtree") return;
    m.git("remote", "remove", "dotfiler");
    env.DOTFILER_SUBTREE_REMOTE = "dotfiler main";
    assertMatch(
      run("update-self").err,
      /no remote dotfiler on this machine\nhint: .*git remote add dotfiler/,
    );
  });
}

test("outside git, update-self prints the command to run", (m) => {
  assertMatch(m.exec(`${freshCheckout(m)}/dotfiler`, ["update-self"]).out, /^npm install -g /);
});
