// `ingest --changed` merges three ways: what was placed, what is there now, and what the repo wants now.
import { assertEquals, assertMatch } from "@std/assert";
import { file, modeOf, put, test } from "../support/machine.ts";
import { assertPromises } from "../support/promises.ts";
import { Terminal } from "../support/terminal.ts";

const lines = (text) => `${text.replaceAll(" ", "\n")}\n`;

/** Each places `.a` from these lines, and returns a function that changes its source. */
const FORMS = {
  "a copy"(m, text) {
    m.withRepo({ "dotfiler.toml": 'copy = [".a"]', ".a": text }).ok("setup", "-u");
    return (text) => put(m.repo, { ".a": text });
  },
  "a template"(m, text) {
    const source = (text) => ({ ".a.tmpl": `{# a comment #}${text}` });
    m.withRepo({ "dotfiler.toml": 'templates = ["*.tmpl"]', ...source(text) }).ok("setup", "-u");
    return (text) => put(m.repo, source(text));
  },
  "a secret"(m, text) {
    const other = m.other();
    m.withRepo().put({ ".a": text }).ok("ingest", "--encrypt", "-y", ".a");
    return (text) => {
      other.env.XDG_CONFIG_HOME = m.at(".config");
      other.ok("setup", "-u", "--repo-dir", m.repo);
      other.edit(".a", text).ok("ingest", "--changed", "--repo-dir", m.repo);
    };
  },
  "a link that an app has replaced"(m, text) {
    m.withRepo({ ".a": text }).ok("setup", "-u");
    return (text) => {
      m.ok("setup", "-un");
      put(m.repo, { ".a": text });
    };
  },
};

for (const [name, place] of Object.entries(FORMS)) {
  test(`${name}: edits to different lines, even neighbours, are merged with no question`, (m) => {
    const changeSource = place(m, lines("1 2 3 4"));
    m.put({ ".a": file(lines("1 mine 3 4 more"), modeOf(m.at(".a"))) });
    changeSource(lines("1 2 theirs 4"));
    assertEquals(m.states()[".a"], "conflict");
    if (name !== "a secret") assertPromises(m, ["ingest", "--changed"]);
    m.ok("ingest", "--changed");
    const merged = lines("1 mine theirs 4 more");
    assertEquals([m.read(".a"), m.ok("cat", ".a").out, m.states()[".a"]], [merged, merged, "ok"]);
  });
}

test("lines that clash change nothing unanswered, and -y takes mine there and both sides' other edits", (m) => {
  FORMS["a copy"](m, lines("1 2 3"))(lines("1 theirs 3 new"));
  m.edit(".a", lines("top mine 3"));
  m.refuses(["ingest", "--changed"], /conflict at .*\.a: .*\nhint: .*lines that clash/);
  m.ok("ingest", "--changed", "-n");
  m.ok("ingest", "--changed", "-y");
  assertEquals([m.read(".a"), m.states()], [lines("top mine 3 new"), { ".a": "ok" }]);
});

test(
  "a terminal shows only the lines that clash, and the repo's side keeps my other edits",
  ["tmux"],
  async (m) => {
    FORMS["a copy"](m, lines("1 2 3 4 5 6 7"))(lines("1 2 3 4 5 6 theirs"));
    m.edit(".a", lines("far 2 3 4 5 6 mine"));
    using terminal = Terminal.dotfiler(m, ["ingest", "--changed"]);
    const screen = await terminal.sees("use the repo's lines");
    assertEquals([/-mine\s+\+theirs/.test(screen), screen.includes("far")], [true, false]);
    terminal.enter("r");
    await terminal.sees("[exit 0]");
    assertEquals([m.read(".a"), m.read(".dotfiles/.a")], Array(2).fill(lines("far 2 3 4 5 6 theirs")));
  },
);

test("a binary file, or one whose starting point is not known, is asked about whole", (m) => {
  FORMS["a copy"](m, "\0\n1\n2\n")("\0\n1\ntheirs\n");
  m.edit(".a", "\0\nmine\n2\n").refuses(["ingest", "--changed"], /conflict at/);
});

test("a copy that was placed before its lines were recorded is merged once a run has seen it", (m) => {
  const changeSource = FORMS["a copy"](m, lines("1 2 3"));
  m.sh(`sed -i.old 's/,"lines":"[^"]*"//' ${m.store}/record.jsonl`);
  m.edit(".a", lines("mine 2 3")).ok("setup", "-un");
  changeSource(lines("1 2 theirs"));
  m.ok("ingest", "--changed");
  assertEquals(m.read(".a"), lines("mine 2 theirs"));
});

const GITCONFIG = `[user]
	email = {{ email }}
{% if profile == "work" -%}
	signingkey = work
{% else -%}
	signingkey = home
{% endif -%}
{% include ".nounpack/aliases" %}`;

function withTemplates(m, more = "") {
  m.withRepo({
    "dotfiler.toml":
      `templates = ["*.tmpl"]\n[vars]\nemail = "me@example.com" # mine\n[profiles.work]\n${more}`,
    ".gitconfig.tmpl": GITCONFIG,
    ".other.tmpl": '{{ email }}\n{% include ".nounpack/aliases" %}',
    ".nounpack/aliases": "[alias]\n\tco = checkout\n\tst = status\n",
  }).ok("setup", "-u");
  return (from, to, name = ".gitconfig") => m.edit(name, m.read(name).replace(from, to));
}

test("an edit goes into the branch and the include that wrote it, and other files of that include follow", (m) => {
  const change = withTemplates(m);
  const atWork = m.ok("cat", "--profile", "work", ".gitconfig").out;
  change("= home", "= {{ home2 }}");
  change("checkout", "switch");
  const edited = m.read(".gitconfig");
  assertPromises(m, ["ingest", "--changed"]);
  m.ok("ingest", ".gitconfig");
  assertEquals([m.read(".gitconfig"), m.states()], [edited, { ".gitconfig": "ok", ".other": "ok" }]);
  assertEquals(m.ok("cat", "--profile", "work", ".gitconfig").out, atWork.replace("checkout", "switch"));
  assertMatch(m.read(".other"), /co = switch/);
});

test("two files that share an include are both taken, and neither edit undoes the other", (m) => {
  const change = withTemplates(m);
  change("checkout", "switch");
  change("status", "stash", ".other");
  m.ok("ingest", "--changed");
  assertEquals(m.read(".dotfiles/.nounpack/aliases"), "[alias]\n\tco = switch\n\tst = stash\n");
  m.ok("status", "--check");
});

test("an edit to a var's value is left with its place, and with a yes changes the var where it is set", (m) => {
  const change = withTemplates(m);
  change("me@", "you@");
  const before = m.snapshot();
  assertMatch(m.ok("ingest", "--changed").err, /^warning: left out .*var email \(.*\.gitconfig\.tmpl:2\)/);
  assertEquals(m.snapshot(), before);
  m.refuses(["ingest", ".gitconfig"], /var email/);
  m.ok("ingest", "--changed", "-y");
  assertMatch(m.read(".dotfiles/dotfiler.toml"), /^email = "you@example.com" # mine$/m);
  assertEquals([m.read(".dotfiles/.gitconfig.tmpl"), m.read(".other").slice(0, 4)], [GITCONFIG, "you@"]);

  m.ok("config", "set", "vars.email", "here@example.com");
  m.ok("setup", "-u");
  change("here@", "there@").ok("ingest", "--changed", "-y");
  assertEquals(m.ok("config", "get", "vars.email").out, "there@example.com\n");
  m.ok("status", "--check");
});

test("what no template could give, and a secret, stay out of it", (m) => {
  const change = withTemplates(m);
  const leftOut = (reason) => {
    assertMatch(m.ok("ingest", "--changed", "-y").err, reason);
    assertEquals(m.git("status", "--porcelain"), "");
    m.ok("setup", "-uy");
  };
  change(/\temail.*\n/, "");
  leftOut(/left out .*\.gitconfig\.tmpl:2: /);
  change(/\n/g, "\r\n");
  leftOut(/LF line ends/);
  change("= status", `= ghp_${"x1".repeat(18)}`);
  leftOut(/GitHub token/);
});

test("a template keeps its line ends, and an encrypted one stays encrypted", (m) => {
  m.withRepo({ "dotfiler.toml": 'templates = ["*.tmpl"]', ".a.tmpl": "\uFEFFos = {{ os }}\r\nold\r\n" });
  m.put({ ".b": "password = old\n" }).ok("ingest", "--encrypt", "--template", "-y", ".b");
  m.ok("edit", ".b", { env: { EDITOR: "sed -i.bak '1s/^/{{ os }} /'" } });
  m.ok("setup", "-u");
  for (const name of [".a", ".b"]) m.edit(name, m.read(name).replace("old", "hunter2"));
  m.ok("ingest", "--changed");
  assertEquals(m.inRepo("tail -c +4 .a.tmpl; grep -rl hunter2 ."), "os = {{ os }}\r\nhunter2\r\n./.a.tmpl\n");
  assertMatch(m.ok("edit", ".b", { env: { EDITOR: "cat" } }).out, /^\{\{ os \}\} password = hunter2\n/);
  m.ok("status", "--check");
});
