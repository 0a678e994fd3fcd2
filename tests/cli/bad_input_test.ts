import { assertEquals, assertMatch } from "@std/assert";
import { link, put, test } from "../support/machine.ts";
import { SAVED_AS } from "../support/saved_as.ts";

test("misuse exits 2 with a next step", (m) => {
  m.withRepo();
  for (
    const [line, message] of [
      ["stauts", /unknown command "stauts"\nhint: did you mean status\?/],
      ["setup --unpak", /did you mean --unpack\?/],
      ["setup -uZ", /unknown flag -Z in -uZ/],
      ["setup", /needs to be told/],
      ["setup -i", /needs a path/],
      ["setup -u -d", /cannot be combined/],
      ["setup x -u -U", /what to do with "x"/],
      ["setup -u -y -n", /contradict/],
      ["setup -u --dry-run=no", /takes no value/],
      ["ingest", /needs a path/],
      ["undo last", /whole number/],
      ["history --keep 1", /needs --prune/],
    ]
  ) m.refuses(line.split(" "), message, 2);
  m.refuses(["ingest", ""], /path is empty/, 2);
});

test("one bad path stops the whole command", (m) => {
  m.withRepo({ ".vimrc": "v" }).put({
    ".good": "g",
    ".link": link(".good"),
    ".a.swp": "s",
    "dotfiler.toml": "",
  });
  for (
    const [path, message] of [
      [".missing", /does not exist/],
      [m.root, /holds the whole home/],
      ["~", /whole home/],
      [`${m.repo}/.vimrc`, /inside the repo/],
      [".link", /a link to \.good/],
      [".a.swp", /excluded by built-in/],
      ["dotfiler.toml", /reserved/],
    ]
  ) m.refuses(["ingest", ".good", path], message);
  m.refuses(["setup", "-x", ".vimrc", ".vimcr"], /not tracked\nhint: did you mean .*\.vimrc/);
  m.refuses(["undo", "7"], /no such run/);
});

test("a missing or impossible repo is explained", (m) => {
  m.refuses(["setup", "-u"], /no dotfiles repo at .*\nhint: .*dotfiler init/);
  m.refuses(["setup", "-u", "--repo-dir", m.home], /cannot be the repo/);
  m.withRepo().refuses(["setup", "-u", "--excludes", "nowhere"], /nowhere does not exist/);
  m.refuses(["status", { env: { HOME: undefined } }], /HOME is not set/);
});

test("bad config and notes name the file, the key or the line", (m) => {
  m.withRepo({ ".a": "a" });
  for (
    const [name, text, message] of [
      [
        ".dotfiles/.nounpack/permissions.toml",
        '[modes]\n".a" = 600',
        /permissions.toml: modes.".a": expected an octal mode/,
      ],
      [
        ".dotfiles/dotfiles_exclude",
        new Uint8Array([10, 0x63, 0xe9, 10]),
        /dotfiles_exclude:2: this is not UTF-8/,
      ],
      [".dotfiles/dotfiles_exclude", "#".repeat(5 << 20), /limit of 4 MiB/],
      [".config/dotfiler/config.toml", "\nrepos = ", /config.toml:2: /],
      [
        ".config/dotfiler/config.toml",
        "exclude_fil = 'x'",
        /exclude_fil: unknown key\nhint: did you mean "exclude_file"/,
      ],
      [".config/dotfiler/config.toml", "version = 2", /update dotfiler/],
    ]
  ) {
    m.put({ [name]: text }).refuses(["setup", "-u"], message);
    Deno.removeSync(m.at(name));
  }
  m.sh("mkfifo .dotfiles/dotfiles_exclude");
  assertMatch(m.run("status").err, /not a regular file/);
});

test("a tree past the depth limit is refused", (m) => {
  m.withRepo({ [`${"d/".repeat(65)}file`]: "x" }).refuses(["setup", "-u"], /limit of 64 folders/);
});

test("rules and notes mean the same however they are saved", (m) => {
  m.withRepo({ "café": "", b: "", c: "" });
  for (const [name, save] of Object.entries(SAVED_AS)) {
    put(m.repo, {
      dotfiles_exclude: save("café\n# note\nb\n"),
      ".nounpack/permissions.toml": save('[modes]\nc = "600"\n'),
    });
    assertEquals(m.ok("setup", "-uD").lines.map((line) => line.split(" ")[0]), ["chmod", "link"], name);
  }
});

test("--debug adds the stack trace, and help and the version exit 0", (m) => {
  assertMatch(m.run("status", "--debug").err, /^\s+at /m);
  assertMatch(m.ok("--version").out, /^dotfiler \d+\.\d+\.\d+\n$/);
  assertEquals(m.ok("help", "setup").out, m.ok("setup", "-h").out);
  assertMatch(m.ok("--help").out, /Files:\n {2}init/);
});
