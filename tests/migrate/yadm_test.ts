// The right homes are those that the real yadm makes.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { remoteWith, yadm } from "../support/home_repo.ts";
import { file, link, modeOf, snapshot, test } from "../support/machine.ts";
import { migrated, seenIn } from "../support/migration.ts";

/** Each file holds its own name, which shows the one that was chosen. */
const named = (...names) => Object.fromEntries(names.map((name) => [name, `${name}\n`]));

const TREE = {
  ...named(
    ".plain",
    ".a##default",
    ".a##os.Linux",
    ".a##os.Darwin",
    ".a##class.Work",
    ".a##hostname.desk",
    ".a##o.Darwin,c.Home",
    ".b##user.ann",
    ".b##h.desk,e.sh",
    ".b##arch.arm64",
    ".tie##class.Home",
    ".tie##class.Work",
    ".old##Linux",
    ".folder##os.Linux/file",
    ".folder##os.Linux/deep/file",
    ".folder##class.Work/file",
    ".folder##class.Work/other",
    ".config/yadm/alt/.config/app/rc##os.Darwin",
    ".config/yadm/alt/.config/app/rc##default",
    ".both",
    ".both##class.Work",
    ".t##hostname.desk,os.Linux",
    ".ssh/config##default",
    ".ssh/known_hosts",
    ".gnupg/gpg.conf",
  ),
  ".link": link(".a"),
  ".picked##os.Linux": link(".plain"),
  "bin/tool##class.Work": file("work", 0o755),
  "bin/made##template": file("{{ yadm.os }} {{yadm.arch}}", 0o755),
  ".part": "part of {{ yadm.user }}\n",
  ".t##template": `{{ yadm.hostname }} {{ yadm.class }} {{ env.LANG }} {{ env.UNSET }} {{ other }} {# text #}
{{ yadm.classes }} {{ yadm.distro }} {{ yadm.distro_family }}
{% if yadm.class == "Work" %}
work
{% else %}
not work
{% endif %}
{% if yadm.os == "Darwin" %}
{% include ".part" %}
{% endif %}
`,
  ".j##os.Linux,template.j2":
    "{% if YADM_CLASS == 'Work' -%}\nwork\n{% endif -%}\n{{ YADM_HOSTNAME | upper }} {{ env('LANG') }}\n",
};

const MACHINES = [
  {},
  { os: ["Linux"], hostname: ["desk"], class: ["Work"] },
  { os: ["Darwin"], hostname: ["air"], arch: ["arm64"], class: ["Work", "Home"] },
  { os: ["WSL"], hostname: ["desk"], user: ["ann"], class: ["Home"] },
];

/** yadm has the alternates themselves in the home too. */
function inUse(m) {
  const seen = seenIn(m.home, [".dotfiles", ".config/dotfiler", ".local/share/yadm"]);
  return Object.fromEntries(Object.entries(seen).filter(([path]) => !path.includes("##")));
}

const privateModes = (m) =>
  [".ssh", ".ssh/config", ".ssh/known_hosts", ".gnupg", ".gnupg/gpg.conf"].map((name) => modeOf(m.at(name)));

for (const local of MACHINES) {
  test(`the same home as yadm gives, with ${JSON.stringify(local)}`, ["yadm", "j2"], (m) => {
    const remote = remoteWith(m, TREE);
    yadm(m, "clone", "--no-bootstrap", "--no-checkout", remote);
    yadm(m, "config", "yadm.auto-alt", "false");
    for (const [key, values] of Object.entries(local)) {
      for (const value of values) yadm(m, "config", "--add", `local.${key}`, value);
    }
    m.sh("rm .config/yadm/config");
    yadm(m, "checkout", "--", m.home);
    const [expected, modes, before] = [inUse(m), privateModes(m), snapshot(m.home)];

    assertMatch(m.ok("migrate").err, /\.old##Linux: ##Linux: "Linux" is not one of yadm's conditions/);
    m.ok("setup", "-u");
    assertEquals([inUse(m), privateModes(m)], [expected, modes]);
    assertEquals(new Set(Object.values(m.states())), new Set(["ok"]));
    assertEquals(m.git("status", "--short"), "?? dotfiler.toml");

    const fresh = m.other("fresh");
    if (m.has(".config/dotfiler")) {
      fresh.put({ ".config/dotfiler/config.toml": m.read(".config/dotfiler/config.toml") });
    }
    fresh.sh(`git clone -q '${remote}' .dotfiles`);
    fresh.ok("migrate");
    fresh.ok("setup", "-u");
    assertEquals([inUse(fresh), privateModes(fresh)], [expected, modes]);

    m.ok("undo");
    m.ok("undo");
    assertEquals(snapshot(m.home), before);
  });
}

test("an edit through yadm's link is kept, and a new class changes the home", ["yadm"], (m) => {
  const tree = named(".a##default", ".a##class.Work", ".dir##default/x", ".dir##class.Work/y");
  yadm(m, "clone", "--no-bootstrap", remoteWith(m, tree));
  m.edit(".a", "edited\n");
  m.ok("migrate", "--from", "yadm");
  assertEquals(m.ok("migrate").out, "");
  m.ok("setup", "-u");
  m.assertLinked(".a", ".a##default");
  assertEquals(m.read(".a"), "edited\n");
  m.ok("config", "set", "vars.yadm_class", "Work");
  m.ok("setup", "-u");
  assertEquals(inUse(m), { ".a": ".a##class.Work\n", ".dir/y": ".dir##class.Work/y\n" });
});

test("alt-copy gives copies", (m) => {
  const tree = {
    ...named(".a##default", ".dir##default/x", ".b"),
    ".config/yadm/config": "[yadm]\n\talt-copy = true\n",
  };
  migrated(m, "yadm", tree);
  m.ok("setup", "-u");
  assertEquals([m.linkOf(".a"), m.read(".a")], [undefined, ".a##default\n"]);
  m.assertLinked(".b");
});

test("the bootstrap runs once, and only on a new machine that agrees", ["yadm"], (m) => {
  const script = file('#!/bin/sh\necho ran >>"$HOME/log"\n', 0o755);
  const remote = remoteWith(m, { ".config/yadm/bootstrap##default": script });
  yadm(m, "clone", "--no-bootstrap", remote);
  m.ok("migrate");
  m.ok("setup", "-u");
  m.ok("sync", "-y");
  const [silent, willing] = [m.other("silent"), m.other("willing")];
  silent.ok("init", remote);
  willing.ok("config", "set", "vars.bootstrap", "true");
  willing.ok("init", remote);
  willing.ok("setup", "-u");
  assertEquals([m.has("log"), silent.has("log"), willing.read("log")], [false, false, "ran\n"]);
});

test("what cannot be carried is named, and the rest is placed", (m) => {
  const omitted = migrated(m.put({ ".e": "made by esh" }), "yadm", {
    ".e##template.esh": "<% touch ran %>",
    ".config/yadm/hooks/post_pull": "",
    ".local/share/yadm/archive": "",
    ".zshrc": "",
  });
  assertEquals(omitted.map((line) => line.split(": ")[1]), [
    "##template.esh",
    "encrypted files",
    "post_pull",
  ]);
  assertMatch(omitted[1], /yadm decrypt.*dotfiler ingest --encrypt/);
  assertMatch(m.ok("setup", "-u").err, /does not render esh/);
  assertEquals(m.read(".e"), "made by esh");
  m.assertLinked(".zshrc");
});

test("a condition that fails only by its case is named", (m) => {
  const os = Deno.build.os;
  const omitted = migrated(m, "yadm", named(`.a##os.${os}`, ".a##os.Other"));
  assertEquals(omitted.map((line) => line.split(": ")[0]), [`.a##os.${os}`]);
});

test("ingest puts a file where yadm would have it, and an edit goes into its template", (m) => {
  migrated(m.withRepo(), "yadm", {
    ".dir##default/old": "",
    ".t##template": 'a\n{% if yadm.os != "None" %}\nb\n{% endif %}\n{{ yadm.os }}\n',
  });
  m.commit().ok("setup", "-u");
  m.put({ ".new": "", ".dir/new": "", ".made": "{{ other }}\n" }).ok("ingest", ".new", ".dir/new");
  m.assertLinked(".new");
  m.assertLinked(".dir/new", ".dir##default/new");
  m.ok("ingest", "--template", ".made");
  assert(m.has(".dotfiles/.made##template"));
  m.edit(".t", m.read(".t").replace("b", "c")).ok("ingest", ".t");
  assertEquals(
    m.read(".dotfiles/.t##template"),
    'a\n{% if yadm.os != "None" %}\nc\n{% endif %}\n{{ yadm.os }}\n',
  );
  assertEquals(new Set(Object.values(m.states())), new Set(["ok"]));
});

test("an edit goes into a template only if yadm then gives the same text", ["yadm", "j2"], (m) => {
  const tree = {
    ".t##template": "{{ env.UNSET }} {{ yadm.os }}\n",
    ".bare##template": "text\n",
    ".j##template.j2": "{{ YADM_OS }}\n",
  };
  migrated(m.withRepo(), "yadm", tree);
  m.commit().ok("setup", "-u");
  for (const name of [".t", ".bare"]) {
    const rendered = m.read(name);
    for (const line of ["see {{ yadm.os }}", "${{ env.UNSET }}", "{% if a %} b", '{% include "x" %}']) {
      const { err } = m.edit(name, `${rendered}${line}\n`).run("ingest", name);
      assertMatch(err, /line 2 of your file looks like a tag/);
      assertEquals([m.read(name), m.git("status", "--short")], [`${rendered}${line}\n`, ""]);
    }
    m.edit(name, `${rendered}{{ other }} {# a #}\n{% for a in b %}\n`).ok("ingest", name);
    m.commit();
  }
  m.edit(".j", `${m.read(".j")}{{ yadm.os }}\n{% if a %}\n`).ok("ingest", ".j");
  m.put({ ".new": "a\n\n{{ yadm.os }}\n" }).refuses(["ingest", "--template", ".new"], /line 3 .* like a tag/);
  const other = m.other("b");
  yadm(other, "clone", "--no-bootstrap", m.commit().publish());
  for (const name of [".t", ".bare", ".j"]) assertEquals(other.read(name), m.read(name));
});

test("a secret is placed by dotfiler, and passed over by yadm", ["age", "yadm"], (m) => {
  migrated(m.withRepo(), "yadm", named(".a##default"));
  m.commit().put({ ".netrc": "secret\n" }).ok("ingest", "-y", "--encrypt", ".netrc");
  assertMatch(m.read(".dotfiles/.netrc##dotfiler,default,e.age"), /age-encryption|BEGIN AGE/);
  m.sh("rm .netrc");
  m.ok("setup", "-u");
  assertEquals([m.read(".netrc"), modeOf(m.at(".netrc"))], ["secret\n", 0o600]);
  const other = m.other("b").put({ ".netrc": "its own\n" });
  yadm(other, "clone", "--no-bootstrap", m.commit().publish());
  assertEquals([other.read(".a"), other.read(".netrc")], [".a##default\n", "its own\n"]);
});

for (
  const [flag, source] of [
    ["--encrypt", ".env.json##dotfiler,class.Work,e.age"],
    ["--template", ".env.json##class.Work,template"],
    ["--copy", ".env.json##class.Work"],
  ]
) {
  test(`ingest ${flag} of an alternate keeps its condition, and the other alternates`, ["age"], (m) => {
    migrated(m.withRepo(), "yadm", { ".env.json##default": "{}\n", ".env.json##class.Work": '{"a":1}\n' });
    m.commit().ok("config", "set", "vars.yadm_class", "Work");
    m.ok("setup", "-u");
    m.ok("ingest", "-y", flag, ".env.json");
    assertEquals(m.git("ls-files", ".env*").split("\n").sort(), [source, ".env.json##default"].sort());
    assertEquals([m.read(".env.json"), m.read(".dotfiles/.env.json##default"), m.states()], [
      '{"a":1}\n',
      "{}\n",
      { ".env.json": "ok" },
    ]);
  });
}

test("the default does not become a template, which would win over another machine's alternate", (m) => {
  migrated(m.withRepo(), "yadm", named(".a##default", ".a##class.Work"));
  m.commit().ok("setup", "-u");
  m.refuses(["ingest", "--template", ".a"], /would win on every machine, also over .*class\.Work/);
});

test("a README stays out, a name with ## is not taken in, and untracking names the next alternate", (m) => {
  migrated(m.withRepo(), "yadm", named("README.md", ".a##default", ".a##os.Linux", ".a##os.Darwin"));
  m.commit().ok("setup", "-u");
  assertEquals(m.has("README.md"), false);
  m.put({ ".b##default": "" }).refuses(
    ["ingest", ".b##default"],
    /would place a file of that name at .*\.b\n/,
  );
  assertMatch(m.ok("setup", "-x", ".a").err, /another version of .*\.a##default/);
});

test("a clone with alternates and no manifest is not placed as it is", (m) => {
  m.withRepo(named(".zshrc", ".a##os.Linux")).refuses(["setup", "-u"], /looks like a repo of yadm/);
});

test("from ~/.config too, it is yadm's repo that is migrated, and its encrypt list hides no secret", [
  "yadm",
  "age",
], (m) => {
  yadm(m, "clone", "--no-bootstrap", remoteWith(m, named(".config/a##default")));
  m.sh("printf '# yadm-auto-excludes\\n.netrc*\\n' >> .local/share/yadm/repo.git/info/exclude");
  m.ok("migrate", { cwd: m.at(".config") });
  m.put({ ".netrc": "secret\n" }).ok("ingest", "-y", "--encrypt", ".netrc");
  assertMatch(m.git("ls-files"), /\.netrc##/);
});

test("negation and nested ifs, which came after yadm 3.2", (m) => {
  migrated(m, "yadm", {
    ...named(".a##~class.Work", ".b##~class.Home"),
    ".t##t":
      '{% if yadm.class != "Home" %}\n  {% if yadm.class == "Play" %}\nplay\n  {% else %}\nwork\n  {% endif %}\n{% endif %}\n',
  });
  m.ok("config", "set", "vars.yadm_class", '["Other", "Work"]');
  m.ok("setup", "-u");
  assertEquals(inUse(m), { ".b": ".b##~class.Home\n", ".t": "work\n" });
});
