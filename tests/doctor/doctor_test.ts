import { assert, assertEquals, assertMatch } from "@std/assert";
import { link, put, test } from "../support/machine.ts";

test("when all is well, doctor says so and changes nothing", (m) => {
  m.withRepo({ ".zshrc": "", dotfiles_exclude: "x/*\n!x/keep\n!*.md", ".nounpack/install/1-a.sh": "true" })
    .ok("setup", "-u");
  m.ok("hook", "install", "zsh");
  const before = m.snapshot();
  const { lines, err } = m.ok("doctor");
  assertEquals([err, lines.every((line) => line.startsWith("ok ")), m.snapshot()], ["", true, before]);
});

for (
  const [name, code, message, spoil] of [
    ["a broken config", 1, /config.toml:1/, (m) => m.put({ ".config/dotfiler/config.toml": "=" })],
    ["a missing repo", 1, /no dotfiles repo/, (m) => m.env.DOTFILER_REPO = m.at("nowhere")],
    ["a broken manifest", 1, /mirorr: unknown key/, (m) => put(m.repo, { "dotfiler.toml": "mirorr = true" })],
    [
      "a broken template",
      1,
      /t:1: "nope" is not defined/,
      (m) => put(m.repo, { "dotfiler.toml": 'templates = "t"', t: "{{ nope }}" }),
    ],
    ["a broken module", 1, /syntax error/, (m) => put(m.repo, { ".nounpack/install/1-a.sh": "if" })],
    [
      "a ! rule in an excluded folder",
      0,
      /exclude:2: !x\/keep can never match.*\nhint: .*x\/\*/,
      (m) => put(m.repo, { dotfiles_exclude: "x/\n!x/keep" }),
    ],
    [
      "a ! rule that a later one overrides",
      0,
      /later rule/,
      (m) => put(m.repo, { dotfiles_exclude: "!/keep\nkee*" }),
    ],
    [
      "a ! rule for a reserved name",
      0,
      /\.git is never linked/,
      (m) => put(m.repo, { dotfiles_exclude: "!.git/" }),
    ],
    [
      "the zsh tool's rc line",
      0,
      /\.zshrc:2 is a line left from the zsh tool/,
      (m) => m.put({ ".zshrc": "#\n[[ -f x ]] && source ~/.dotfiles/.nounpack/dotfiler/check_update.zsh" }),
    ],
    [
      "a hook that is not there",
      1,
      /login hook that is not there/,
      (m) => (m.ok("hook", "install", "bash"), m.sh("rm -r ../data")),
    ],
    [
      "a secret in plain text",
      1,
      /\.a is tracked in plain text, and it holds a GitHub token/,
      (m) => put(m.repo, { ".a": `ghp_${"a".repeat(36)}` }),
    ],
    [
      "a dangling link into the repo",
      1,
      /\.config\/app\/rc is a dangling link/,
      (m) => m.put({ ".config/app/rc": link("../../.dotfiles/gone") }),
    ],
    ["a damaged record", 1, /record .* is damaged/, (m) => put(m.store, { "record.jsonl": "" })],
    ["a home that has drifted", 0, /1 path is not as the repo wants/, (m) => m.sh("rm .a")],
  ]
) {
  test(`doctor finds ${name}, and gives the remedy`, (m) => {
    m.withRepo({ ".a": "a" }).ok("setup", "-u");
    spoil(m);
    const result = m.run("doctor");
    assertMatch(result.err, message);
    const { ok, findings } = JSON.parse(m.run("doctor", "--json").out);
    assertEquals([result.code, ok], [code, code === 0]);
    assert(findings.every(({ remedy }) => remedy.length > 0));
  });
}
