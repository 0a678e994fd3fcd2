// chezmoi cannot be run here, so the right values follow its manual.
import { assertEquals, assertMatch, assertNotMatch } from "@std/assert";
import { file, link, modeOf, put, test } from "../support/machine.ts";
import { migrated, seenIn } from "../support/migration.ts";
import { followHint, remoteObjects } from "../support/pair.ts";
import { assertPromises } from "../support/promises.ts";
import { Terminal } from "../support/terminal.ts";
import { NEEDS_PASS, passStore } from "../support/vaults.ts";

function movedIn(m, tree) {
  const omitted = migrated(m.withRepo(), "chezmoi", tree);
  m.commit();
  return omitted;
}

test("names give targets, modes, links and first versions", (m) => {
  const omitted = movedIn(m.put({ ".first": "mine", ".changed": "mine", ".old": "" }), {
    ".chezmoiroot": "home\n",
    "README.md": "",
    "home/.hidden": "",
    "home/README.md": "placed",
    "home/dot_plain": file("a", 0o755),
    "home/private_dot_ssh/private_readonly_key": "b",
    "home/exact_bin/executable_literal_run_it.tmpl.literal": "{{ c }}",
    "home/symlink_dot_link.tmpl": "{{ .chezmoi.homeDir }}/.plain\n",
    "home/create_dot_first": "theirs",
    "home/modify_dot_changed": "exit 1",
    "home/remove_dot_old": "",
    "home/empty_dot_hush": "",
    "home/dot_nothing": "",
    "home/dot_blank.tmpl": "{{ if false }}x{{ end }}\n",
    "home/dot_folder/.keep": "",
    "home/external_vendor/.dot/dot_name.tmpl": "{{ d }}",
  });
  assertEquals(omitted.map((line) => line.split(": ")[1]), ["exact_", "modify_"]);
  assertMatch(m.ok("setup", "-u").err, /modify_dot_changed is not placed/);
  assertEquals(m.snapshot().home, {
    ".changed": "file 644 mine",
    ".first": "file 644 mine",
    ".folder": "folder 755",
    ".hush": "file 644 ",
    ".link": `link ${m.home}/.plain`,
    ".plain": "file 644 a",
    ".ssh": "folder 700",
    ".ssh/key": "file 400 b",
    "README.md": "file 644 placed",
    "bin": "folder 755",
    "bin/run_it.tmpl": "file 755 {{ c }}",
    "vendor": "folder 755",
    "vendor/.dot": "folder 755",
    "vendor/.dot/dot_name.tmpl": "file 644 {{ d }}",
  });
  assertEquals(m.ok("setup", "-u").out, "");
  m.ok("undo");
  assertEquals(Object.keys(m.snapshot().home).sort(), [".changed", ".first", ".old"]);
});

test("what is ignored and removed is decided on each machine, and a later file needs no migration", (m) => {
  const onlyOn = (host, lines) => `{{ if eq .chezmoi.hostname "${host}" }}\n${lines}\n{{ end }}\n`;
  movedIn(m, {
    ".chezmoiignore": `*.md # docs\n.config/*\n!.config/{keep,too}\n${onlyOn("desk", ".laptop")}`,
    ".chezmoiremove": onlyOn("desk", ".cache/**/*.log\n!.cache/keep.log\n.dotfiles\n.always"),
    "README.md": "x",
    "dot_always": "x",
    "dot_laptop": "x",
    "dot_config/drop/a": "x",
    "dot_config/keep/.chezmoiignore": "b",
    "dot_config/keep/a": "x",
    "dot_config/keep/b": "x",
  });
  m.remote = m.publish();
  const logs = { ".cache/a/b.log": "", ".cache/keep.log": "" };
  m.put(logs).ok("setup", "-u");
  const desk = m.other("desk").put(logs);
  desk.env.DOTFILER_HOSTNAME = "desk.example.com";
  assertMatch(desk.ok("init", m.remote).err, /\.dotfiles stays/);
  put(m.repo, { "private_dot_later.tmpl": "{{ .chezmoi.hostname }}" });
  m.ok("sync");
  desk.ok("update");
  const files = (machine) => Object.keys(seenIn(machine.home)).sort().join(" ");
  assertEquals(files(m), ".always .cache/a/b.log .cache/keep.log .config/keep/a .laptop .later");
  assertEquals(files(desk), ".always .cache/keep.log .config/keep/a .later");
  assertEquals([desk.read(".later"), modeOf(desk.at(".later"))], ["desk", 0o600]);
});

const WITH_DATA = {
  ".chezmoi.toml.tmpl": `{{ $shells := list "zsh" "fish" -}}
{{ $email := promptStringOnce . "git.email" "Your address" -}}
{{ $work := promptBool "Is this for work?" false -}}
[data]
shell = {{ promptChoiceOnce . "shell" "Shell" $shells "zsh" | quote }}
place = {{ ternary "office" "home" $work | quote }}
[data.git]
email = {{ $email | lower | quote }}
`,
  ".chezmoidata/git.yaml": "git: { name: me, email: none }\nlist: [a, b]",
  ".chezmoitemplates/parts/user": "name = {{ .name }}\nshared\n",
  "dot_rc.tmpl":
    `{{ template "parts/user" .git }}{{ .git.email }} {{ .place }}\nshell = {{ .shell }}\n{{ range .list }}{{ . }}{{ end }}\nlast\n`,
};

test("this machine's data is carried, another is asked, and edits flow back", (m) => {
  m.put({
    ".config/chezmoi/chezmoi.yaml": "data: { shell: fish, place: cabin, git: { email: a@example.com } }",
  });
  movedIn(m, WITH_DATA);
  m.remote = m.publish();
  m.ok("setup", "-u");
  assertEquals(m.read(".rc"), "name = me\nshared\na@example.com cabin\nshell = fish\nab\nlast\n");

  const other = m.other("b");
  assertMatch(
    other.run("init", m.remote).err,
    /git_email \(Your address\) has no answer[^]*config set vars.git_email/,
  );
  other.ok("config", "set", "vars.git_email", "B@example.com");
  other.ok("setup", "-u");
  assertEquals(other.read(".rc"), "name = me\nshared\nb@example.com home\nshell = zsh\nab\nlast\n");

  other.edit(".rc", other.read(".rc").replace("shared", "edited").replace("last", "too")).ok(
    "sync",
    "--changed",
  );
  m.ok("sync");
  assertEquals(m.read(".rc"), "name = me\nedited\na@example.com cabin\nshell = fish\nab\ntoo\n");
});

const ASKING = {
  ".chezmoi.yaml.tmpl": `{{ $name := "" -}}
{{ if hasKey . "name" }}{{ $name = .name }}{{ else }}{{ $name = promptString "Name" }}{{ end -}}
{{ $work := promptBoolOnce . "work" "Work" -}}
data:
  name: {{ upper $name | quote }}
  work: {{ $work }}
{{ if $work }}  team: {{ promptStringOnce . "team" (printf "Team of %s" $name) (lower $name) }}{{ end }}
`,
  "dot_rc.tmpl": `{{ .name }} {{ if .work }}{{ .team }}{{ else }}home{{ end }}`,
};

test("only the prompts that the config template reaches are put, as it words them", ["tmux"], async (m) => {
  movedIn(m, ASKING);
  assertMatch(m.run("setup", "-u").err, /answer_name \(Name\) has no answer on this machine; nor has work/);
  using terminal = Terminal.dotfiler(m, ["setup", "-u"]);
  for (const [question, typed] of [["Name", "Me"], ["Work [y/n]", "y"], ["Team of Me [me]", ""]]) {
    await terminal.sees(question);
    terminal.enter(typed);
  }
  await terminal.sees("[exit 0]");
  assertEquals([m.read(".rc"), m.ok("setup", "-u").out], ["ME me", ""]);
  m.ok("config", "unset", "vars.team");
  m.ok("config", "set", "vars.work", "false");
  using again = Terminal.dotfiler(m, ["setup", "-u"]);
  await again.sees("[exit 0]");
  assertEquals(m.read(".rc"), "ME home");
});

test("a second machine that had chezmoi keeps its answers by migrating too", (m) => {
  movedIn(m, ASKING);
  const other = m.other("b").put({ ".config/chezmoi/chezmoi.toml": '[data]\nname = "B"\nwork = false' });
  other.sh(`git clone -q ${m.publish()} .dotfiles`);
  other.inRepo("echo '# mine' >> dotfiler.toml; git commit -qam edited");
  other.ok("migrate", "-n");
  other.ok("setup", "-u");
  assertEquals([other.read(".rc"), other.git("status", "--porcelain")], ["B home", ""]);
});

test("init migrates, and places with what this machine's chezmoi knew", (m) => {
  const remote = m.other("upstream").withRepo(ASKING).publish();
  m.put({ ".config/chezmoi/chezmoi.toml": '[data]\nname = "B"\nwork = false' }).ok("init", "-y", remote);
  assertEquals(m.read(".rc"), "B home");
});

test("a secret in the config's data makes secrets of just the files that use it", NEEDS_PASS, (m) => {
  using _store = passStore(m, { token: "hunter2hunter2\n" });
  movedIn(m, {
    ".chezmoi.toml.tmpl": '[data]\nname = "me"\ntoken = {{ pass "token" | quote }}',
    "dot_a.tmpl": "{{ .token }}",
    "dot_b.tmpl": "{{ .name }}",
    "dot_c.tmpl": "c {{ .token }}",
  });
  m.ok("setup", "-u");
  assertEquals(m.snapshot().home, {
    ".a": "file 600 hunter2hunter2",
    ".b": "file 644 me",
    ".c": "file 600 c hunter2hunter2",
  });
  m.commit({ ".chezmoi.toml.tmpl": '[data]\ntoken = {{ pass "token" | b64enc | quote }}' });
  m.refuses(["setup", "-u"], /the value at pass:token does not go into the data as it is/);
});

test("a secret in the config's scriptEnv reaches the scripts that run", NEEDS_PASS, (m) => {
  using store = passStore(m, { token: "hunter2hunter2\n" });
  movedIn(m, {
    ".chezmoi.toml.tmpl": '[scriptEnv]\nAUTH = {{ printf "Bearer %s" (pass "token") | quote }}\nCOUNT = 2',
    "run_onchange_a.sh": '#!/bin/sh\necho "$AUTH $COUNT" >> ~/log',
    "run_b.sh.tmpl": "{{ if false }}echo{{ end }}",
  });
  assertEquals(JSON.stringify(m.ok("setup", "-u", "--debug")).includes("hunter2"), false);
  assertEquals(m.read("log"), "Bearer hunter2hunter2 2\n");

  // Only a script that is due needs it.
  m.sh("pass rm --force token");
  m.ok("setup", "-u");
  const { code, err } = m.commit({ "run_c.sh": '#!/bin/sh\necho "$AUTH" > ~/c' }).run("setup", "-u");
  assertMatch(err, /cannot fill in .*run_c\.sh: cannot look up "pass:token"/);
  assertEquals([code, m.has("c")], [1, false]);
  store.insert("token", "another\n");
  m.ok("setup", "-u");
  assertEquals([m.read("c"), m.read("log")], ["Bearer another\n", "Bearer hunter2hunter2 2\n"]);
});

test("a template that needs what we lack is named, and the rest is placed and can be synced", (m) => {
  m.remote = m.withRepo({ "dot_a.tmpl": '{{ gitHubKeys "someone" }}', "dot_b": "b" }).publish();
  m.ok("migrate");
  const { code, err } = m.run("setup", "-u");
  assertMatch(err, /dot_a\.tmpl:1: .*gitHubKeys/);
  assertEquals([code, seenIn(m.home)], [1, { ".b": "b" }]);
  m.edit(".b", "edited").ok("sync", "--changed");
});

test("include reads any file, and a binary one only to hash or encode it", (m) => {
  put(m.root, { outside: "a\r\n" });
  movedIn(m, {
    ".font": new Uint8Array([0xff, 0]),
    "dot_a.tmpl": `{{ include "${m.root}/outside" }}{{ include ".font" | hexEncode }}`,
    "dot_b.tmpl": '{{ include ".font" }}',
  });
  assertMatch(m.run("setup", "-u").err, /dot_b\.tmpl:1: \.font is not text/);
  assertEquals(seenIn(m.home), { ".a": "a\r\nff00" });
});

test("an untracked link stays in the home, and its source goes", (m) => {
  movedIn(m, { symlink_dot_link: "/dev/null\n" });
  m.ok("setup", "-u");
  m.ok("setup", "-x", ".link");
  assertEquals([m.snapshot().home, m.has(".dotfiles/symlink_dot_link")], [
    { ".link": "link /dev/null" },
    false,
  ]);
});

test("ingest names a new file as chezmoi would", (m) => {
  movedIn(m, { "exact_private_dot_config/a": "a", ".chezmoiignore": ".never" });
  m.ok("setup", "-u");
  m.put({
    ".config/tool/run_me": file("x", 0o700),
    ".empty": "",
    ".made": "{{ x }}",
    ".never": "x",
    ".token": file("x", 0o600),
    "a.tmpl": "{{ x }}",
  });
  const before = m.snapshot().home;
  m.ok("ingest", ".config/tool", ".empty", "a.tmpl");
  m.ok("ingest", "--template", ".made");
  assertEquals(m.snapshot().home, before);
  m.ok("ingest", "--encrypt", "-y", ".token");
  m.refuses(["ingest", ".never"], /\.chezmoiignore has it/);
  assertEquals(m.git("diff", "--cached", "--name-only", "--diff-filter=A").split("\n"), [
    "a.tmpl.literal",
    "dot_made.tmpl",
    "empty_dot_empty",
    "encrypted_private_dot_token.age",
    "exact_private_dot_config/tool/private_executable_literal_run_me",
  ]);
  assertEquals(new Set(Object.values(m.states())), new Set(["ok"]));
});

test("scripts run in chezmoi's order and folders, and not during migrate", (m) => {
  const says = (word) => `#!/bin/sh\necho ${word} "\${PWD#"$HOME"}" >> ~/log\n`;
  movedIn(m, {
    ".chezmoiignore": ".chezmoiscripts/other/**",
    ".chezmoiscripts/other/run_x.sh": says("ignored"),
    ".chezmoiscripts/run_after_a.sh": says("$CHEZMOI_OS"),
    "run_once_before_z.sh": says("first"),
    "dot_app/run_onchange_m.sh.tmpl": `${says("changed")}# {{ include "dot_app/list" | sha256sum }}`,
    "dot_app/list": "a",
    "run_empty.sh.tmpl": "{{ if false }}exit 1{{ end }}",
  });
  assertEquals(m.has("log"), false);
  m.ok("setup", "-u");
  m.ok("setup", "-u");
  m.commit({ "dot_app/list": "b" }).ok("setup", "-u");
  const always = `${Deno.build.os} \n`;
  assertEquals(m.read("log"), `first \nchanged /.app\n${always}${always}changed /.app\n${always}`);
});

test("externals are pinned, and one that cannot be carried is named", (m) => {
  const plugin = m.other("plugin").withRepo({ "plugin.zsh": "p" });
  put(m.root, { "top/bin/tool": file("t", 0o755), "top/docs/a": "", "top/b": "b", "top/more/c": "" });
  m.sh("tar -czf ../x.tgz -C .. top");
  const archive = `url = "file://${m.root}/x.tgz"\nstripComponents = 1`;
  movedIn(m, {
    ".chezmoiignore": ".all/more",
    "dot_zsh/.chezmoiexternal.yaml":
      `plugin: { type: git-repo, url: "${plugin.repo}", clone: { args: [--branch, main] } }`,
    ".chezmoiexternal.toml.tmpl": `[".all"]\ntype = "archive"\n${archive}\nexclude = ["*/docs/**"]
[".tool-{{ .chezmoi.os }}"]\ntype = "archive-file"\n${archive}\npath = "bin/tool"
[".packed"]\ntype = "file"\n${archive}\ndecompress = "gzip"
[".latest"]\ntype = "file"\nurl = {{ gitHubLatestReleaseAssetURL "a/b" "b-*" | quote }}`,
  });
  assertMatch(
    m.ok("setup", "-u").err,
    /the external \.packed is not placed: .*decompress[^]*\.latest is not placed: .*asks GitHub/,
  );
  assertEquals(seenIn(m.home), {
    ".all/b": "b",
    ".all/bin/tool": "(executable) t",
    [`.tool-${Deno.build.os}`]: "(executable) t",
    ".zsh/plugin/plugin.zsh": "p",
  });
  assertEquals(m.read(".dotfiles/.nounpack/externals.lock").match(/^\[pins/gm).length, 3);

  const placed = seenIn(m.home);
  put(m.repo, { ".chezmoiexternal.toml.tmpl": "{{ .mistake }}" });
  assertMatch(m.ok("setup", "-u").err, /the externals of .* are not placed: .*"mistake" is not defined/);
  assertEquals(seenIn(m.home), placed);
});

test("age secrets open with the key that chezmoi used, and an edit is encrypted again", ["age"], (m) => {
  const key = m.sh("age-keygen -o key.txt 2>/dev/null; age-keygen -y key.txt").trim();
  m.put({
    ".config/chezmoi/chezmoi.toml":
      `encryption = "age"\n[age]\nidentity = "${m.home}/key.txt"\nrecipient = "${key}"`,
  });
  movedIn(m, {
    "encrypted_private_dot_token.age": m.sh(`echo one | age -a -r ${key}`),
    "backup.age": "not a secret",
  });
  m.ok("setup", "-u");
  assertEquals([m.read(".token"), m.read("backup.age")], ["one\n", "not a secret"]);
  m.edit(".token", "two\n").ok("ingest", "--changed");
  assertEquals(m.sh("age -d -i key.txt .dotfiles/encrypted_private_dot_token.age"), "two\n");
});

test("migrate finds the source folder from the home, and a home that chezmoi made needs no change", (m) => {
  put(m.at(".local/share/chezmoi"), { dot_a: "a" });
  m.env.XDG_DATA_HOME = undefined;
  m.put({ ".a": "a" }).ok("migrate");
  assertEquals([m.ok("setup", "-u").out, m.states()], ["", { ".a": "ok" }]);
});

test("a move under a new .chezmoiroot changes nothing in the home", (m) => {
  movedIn(m, { dot_a: "a", "run_once_a.sh": "#!/bin/sh\necho ran >> ~/log" });
  m.ok("setup", "-u");
  m.inRepo("mkdir home; mv dot_a home/; mv run_once_a.sh home/run_once_b.sh; echo home > .chezmoiroot");
  m.commit().ok("setup", "-u");
  assertEquals(seenIn(m.home), { ".a": "a", log: "ran\n" });
});

test("a file that is forgotten or ignored stays in the home, and one that renders empty goes", (m) => {
  movedIn(m, { dot_a: "a", dot_b: "b", "dot_c.tmpl": "{{ 1 }}" });
  m.ok("setup", "-u");
  m.git("rm", "-q", "dot_a");
  m.commit({ ".chezmoiignore": ".b", "dot_c.tmpl": '{{ "" }}' }).ok("setup", "-u");
  assertEquals([seenIn(m.home), m.states()], [{ ".a": "a", ".b": "b" }, {}]);
});

test("a link that chezmoi placed stays when its source is deleted", (m) => {
  m.sh("ln -s elsewhere .l");
  movedIn(m, { symlink_dot_l: "elsewhere" });
  m.ok("setup", "-u");
  m.git("rm", "-q", "symlink_dot_l");
  m.ok("setup", "-u");
  assertEquals([m.linkOf(".l"), m.states()], ["elsewhere", {}]);
});

test("ingest renames a source for a new mode or no content, and keeps a link as a file", (m) => {
  movedIn(m, { dot_empty: "a", dot_private: "b", "dot_run.tmpl": "{{ 1 }}", private_dot_stays: "c" });
  m.remote = m.publish();
  m.ok("setup", "-u");
  m.sh(": > .empty; chmod 600 .private; chmod +x .run; chmod 644 .stays; ln -s .private .link");
  assertMatch(m.ok("ingest", "--changed").err, /\.empty: it is empty[^]*dotfiler ingest/);
  assertPromises(m, ["ingest", ".empty", ".private", ".run", ".link"]);
  m.ok("ingest", ".empty", ".private", ".run", ".link", ".stays");
  m.ok("sync");
  assertEquals(m.git("ls-files").split("\n"), [
    "dotfiler.toml",
    "empty_dot_empty",
    "executable_dot_run.tmpl",
    "private_dot_private",
    "private_dot_stays",
    "symlink_dot_link",
  ]);
  const other = m.other("b");
  other.ok("init", m.remote);
  assertEquals(other.snapshot().home, m.snapshot().home);
});

test("every recipient is kept, and a new machine finds its key by the config template", ["age"], (m) => {
  const other = m.other("b");
  const [mine, theirs] = [m, other].map((one) =>
    one.sh("age-keygen -o key 2>/dev/null; age-keygen -y key").trim()
  );
  movedIn(m, {
    ".keys": `# the other machine\n${theirs}\n`,
    ".chezmoi.toml.tmpl":
      `[age]\nidentity = "~/key"\nrecipient = "${mine}"\nrecipientsFile = "{{ .chezmoi.sourceDir }}/.keys"`,
    "encrypted_dot_token.age": m.sh(`echo one | age -a -r ${mine} -r ${theirs}`),
  });
  m.remote = m.publish();
  m.ok("setup", "-u");
  m.edit(".token", "two\n").ok("sync", "--changed");
  other.ok("init", m.remote);
  assertEquals(other.read(".token"), "two\n");
});

test("migrate follows sourceDir, and keeps the machine's data private", (m) => {
  m.put({
    "code/dots/dot_a": "a",
    ".config/chezmoi/chezmoi.toml": 'sourceDir = "~/code/dots"\n[data]\ntoken = "x"',
  });
  m.ok("migrate");
  assertEquals([m.has("code/dots/dotfiler.toml"), modeOf(m.at(".config/dotfiler/config.toml"))], [
    true,
    0o600,
  ]);
});

test("sync sends no script that cannot be rendered, and two sources for one folder are named", (m) => {
  movedIn(m, { "dot_x/a": "a", "run_a.sh.tmpl": '#!/bin/sh\n# {{ include "dot_x/a" }}' });
  m.remote = m.publish();
  m.inRepo("mkdir private_dot_x; mv dot_x/a private_dot_x/; echo b > dot_x/b");
  assertMatch(m.run("status").err, /dot_x and .*private_dot_x are the same folder/);
  m.refuses(["sync"], /run_a\.sh\.tmpl:2/);
});

test("an external whose checks or mode cannot be honoured is not placed", (m) => {
  put(m.root, { tool: "t" });
  const external = (name, more) => `["${name}"]\ntype = "file"\nurl = "file://${m.root}/tool"\n${more}\n`;
  movedIn(m, {
    ".chezmoiexternal.toml": external(".a", 'checksum.sha512 = "00"') + external(".b", "private = true"),
  });
  assertMatch(m.ok("setup", "-u").err, /cannot check its sha512[^]*its key private/);
  assertEquals(seenIn(m.home), {});
});

test("a new mode renames a first version, and not a source that the manifest names", (m) => {
  movedIn(m, { create_dot_first: "a" });
  m.put({ ".app.json": '{"a":1,"mine":2}' }).ok("setup", "-u");
  m.ok("ingest", "--merge", ".app.json", "--key", "a");
  m.sh(": > .first; chmod 600 .first .app.json");
  assertMatch(m.ok("ingest", ".first", ".app.json").err, /the mode of .*app\.json is not taken in/);
  assertEquals(m.git("ls-files", "*dot_*").split("\n"), ["create_private_empty_dot_first", "dot_app.json"]);
  assertEquals(JSON.parse(m.read(".dotfiles/dot_app.json")), { a: 1 });
});

test("a plain file that was only renamed to a secret's name is not sent", (m) => {
  movedIn(m, { "dot_a": "a" });
  m.remote = m.publish();
  put(m.repo, { "encrypted_dot_b.age": "plain" });
  m.refuses(["sync"], /encrypted_dot_b\.age is named as a secret, and is not encrypted/);
});

test("gpg secrets open, and an edit is encrypted again to chezmoi's recipient", NEEDS_PASS, (m) => {
  using _key = passStore(m, {});
  m.put({ ".config/chezmoi/chezmoi.toml": 'encryption = "gpg"\n[gpg]\nrecipient = "test@example.com"' });
  movedIn(m, { "encrypted_dot_token.asc": m.sh("echo one | gpg -q -a -r test@example.com -e") });
  m.ok("setup", "-u");
  assertEquals(m.read(".token"), "one\n");
  m.edit(".token", "two\n").ok("ingest", ".token");
  assertEquals(m.sh("gpg -q -d .dotfiles/encrypted_dot_token.asc"), "two\n");
});

/** Two machines that have placed the same repo. */
function onTwoMachines(m, tree) {
  movedIn(m, tree);
  m.remote = m.publish();
  m.ok("setup", "-u");
  const other = m.other("b");
  other.ok("init", m.remote);
  return other;
}

test("an edit that cannot go into the repo is not offered to sync --changed", (m) => {
  const other = onTwoMachines(m, { dot_l: "a\n" }).edit(".l", "mine\n");
  m.inRepo("git mv dot_l symlink_dot_l; echo .other > symlink_dot_l");
  m.ok("sync");
  for (const command of [["update"], ["sync"], ["setup", "-u"]]) {
    const { err } = other.run(...command);
    assertMatch(err, /\.l\b[^]*hint: .*(setup -u|-y)/);
    assertNotMatch(err, /--changed|ingest/);
  }
  other.ok("setup", "-uy");
  assertEquals(other.snapshot().home, { ".l": "link .other" });
});

test("a new file follows its folder, which another machine has renamed for its mode", (m) => {
  const other = onTwoMachines(m, { "dot_config/k/c": "c" });
  m.inRepo("git mv dot_config private_dot_config; mkdir private_dot_new; echo a > private_dot_new/a");
  m.git("add", "-A");
  m.ok("sync");
  other.put({ ".config/k/n": "n", ".new/b": "b" }).ok("ingest", ".config/k/n", ".new/b");
  other.ok("sync");
  assertEquals(other.git("ls-files", "*dot_*").split("\n"), [
    "private_dot_config/k/c",
    "private_dot_config/k/n",
    "private_dot_new/a",
    "private_dot_new/b",
  ]);
  m.ok("sync");
  assertEquals([modeOf(other.at(".new")), other.snapshot().home], [0o700, m.snapshot().home]);
  other.ok("status", "--check");
});

test("ingest renames the source of a folder that was made private", (m) => {
  const other = onTwoMachines(m, { "exact_dot_d/in/f": "f", "exact_dot_d/.keep": "", "dot_e/g": "g" });
  m.put({ ".d/new": "n" }).sh("chmod 700 .d .d/in .e; chmod +x .d/in/f");
  assertPromises(m, ["ingest", ".d", ".e/g"]);
  m.ok("ingest", ".d", ".e/g");
  m.ok("sync");
  assertEquals(m.git("ls-files", "*dot_*").split("\n"), [
    "dot_e/g",
    "exact_private_dot_d/.keep",
    "exact_private_dot_d/new",
    "exact_private_dot_d/private_in/executable_f",
  ]);
  other.ok("update");
  assertEquals([".d", ".d/in", ".d/in/f"].map((path) => modeOf(other.at(path))), [0o700, 0o700, 0o755]);
});

test("ingest renames no source that another file has by name", (m) => {
  onTwoMachines(m, {
    "run_onchange_a.sh.tmpl": '#!/bin/sh\n# {{ include "dot_a" | sha256sum }} /usr/bin/x dot_free.old',
    "dot_t.tmpl": '{{ if false }}{{ include (joinPath "dot_d" "f") }}{{ end }}t',
    ".gitattributes": "dot_crypt filter=crypt\n",
    dot_a: "a",
    dot_crypt: "c",
    dot_free: "b",
    "dot_d/f": "f",
    "bin/x": "x",
  });
  m.sh("chmod 600 .a .crypt .free .d/f; chmod 700 .d bin");
  const { err } = m.ok("ingest", ".a", ".crypt", ".free", ".d", "bin");
  assertMatch(err, /\.a is not taken in, .*run_onchange_a.*\nhint: rename .*dot_a to private_dot_a/);
  assertEquals(m.git("ls-files", "*private_*").split("\n"), ["private_bin/x", "private_dot_free"]);
  m.ok("sync");
  m.inRepo("git mv dot_a private_dot_a; perl -pi -e s/dot_a/private_dot_a/ run_onchange_a.sh.tmpl");
  m.ok("sync");
  assertEquals([modeOf(m.at(".a")), m.states()[".a"]], [0o600, "ok"]);
});

test("two sources for one file are named, the rest is placed, and no new pair is sent", (m) => {
  movedIn(m, { dot_a: "a", symlink_dot_a: "x", dot_b: "b" });
  const { code, err } = m.run("setup", "-u");
  assertEquals([code, seenIn(m.home)], [1, { ".b": "b" }]);
  assertMatch(err, /\.a: it has 2 sources: .*dot_a.*symlink_dot_a/);
  m.git("rm", "-q", "symlink_dot_a");
  m.commit().ok("setup", "-u");
  m.remote = m.publish();
  put(m.repo, { private_dot_b: "other" });
  m.refuses(["sync"], /both want .*\.b/);
});

test("unlink leaves the files that were there before dotfiler", (m) => {
  movedIn(m.put({ ".found": "a", ".changed": "b" }), { dot_found: "a", dot_changed: "b", dot_new: "c" });
  m.ok("setup", "-u");
  m.commit({ dot_changed: "newer" }).ok("setup", "-u");
  assertPromises(m, ["unlink"]);
  m.ok("unlink");
  m.ok("unlink");
  assertEquals(seenIn(m.home), { ".found": "a", ".changed": "newer" });
});

test("unlink leaves the links, first versions and externals that were there before dotfiler", (m) => {
  put(m.root, { tool: "t" });
  const external = (name) => `["${name}"]\ntype = "file"\nurl = "file://${m.root}/tool"\n`;
  movedIn(m.put({ ".found": link("a"), ".changed": link("b"), ".first": "mine", ".tool": "t" }), {
    "symlink_dot_found": "a",
    "symlink_dot_changed": "b",
    "symlink_dot_new": "c",
    "create_dot_first": "theirs",
    ".chezmoiexternal.toml": external(".tool") + external(".new-tool"),
  });
  m.ok("setup", "-u");
  m.ok("ingest", ".first");
  m.commit({ symlink_dot_changed: "newer" }).ok("setup", "-u");
  m.ok("unlink");
  m.ok("unlink");
  assertEquals(m.snapshot().home, {
    ".changed": "link newer",
    ".first": "file 644 mine",
    ".found": "link a",
    ".tool": "file 644 t",
  });
});

test("unlink leaves a file that was there before dotfiler, after ingest has converted it", (m) => {
  movedIn(m.put({ ".early": "a", ".template": "b", ".secret": "c" }), {
    dot_early: "a",
    dot_template: "b",
    dot_secret: "c",
    dot_new: "d",
  });
  m.ok("ingest", "--template", ".early");
  m.ok("setup", "-u");
  m.ok("ingest", "--template", ".template", ".new");
  m.ok("ingest", "--encrypt", "-y", ".secret");
  m.ok("unlink");
  assertEquals([".early", ".template", ".secret", ".new"].map((path) => m.has(path)), [
    true,
    true,
    true,
    false,
  ]);
});

test("a modify template changes the home's file, which stays the app's", (m) => {
  const setting = (value) =>
    `{{- /* chezmoi:modify-template */ -}}\n{{ .chezmoi.stdin | default "{}" | fromJson | setValueAtPath "a" ${value} | toJson }}`;
  const omitted = movedIn(m.put({ ".app": '{"mine":1}', ".same": "\uFEFFa\r\n" }), {
    modify_private_dot_app: setting(1),
    modify_dot_new: setting(1),
    modify_dot_same: "# chezmoi:modify-template\n{{ .chezmoi.stdin }}",
    modify_dot_absent: "# chezmoi:modify-template\n{{ .chezmoi.stdin }}",
  });
  m.remote = m.publish();
  assertPromises(m, ["setup", "-u"]);
  m.ok("setup", "-u");
  assertEquals([omitted, m.has(".absent"), modeOf(m.at(".app"))], [[], false, 0o600]);
  assertEquals([m.read(".app"), m.read(".new")], ['{"a":1,"mine":1}', '{"a":1}']);
  assertEquals(Deno.statSync(m.at(".same")).size, 6);

  m.edit(".app", '{"a":5,"token":"x"}');
  m.refuses(["ingest", ".app"], /only a template that changes it/);
  m.ok("sync", "--changed");
  m.commit({ modify_private_dot_app: setting(2) }).ok("setup", "-u");
  assertEquals([m.read(".app"), m.git("status", "--short")], ['{"a":2,"token":"x"}', ""]);

  m.edit(".new", "{");
  assertMatch(m.run("setup", "-u").err, /modify_dot_new:2: fromJson/);
  m.ok("unlink");
  assertEquals([m.read(".app"), m.read(".new")], ['{"a":2,"token":"x"}', "{"]);
});

test("decrypt gives a template a secret, which no edit brings into the repo", ["age"], (m) => {
  const key = m.sh("age-keygen -o key 2>/dev/null; age-keygen -y key").trim();
  movedIn(m, {
    ".chezmoi.toml.tmpl": `[age]\nidentity = "~/key"\nrecipient = "${key}"`,
    ".data.age": m.sh(`echo 'token: hunter2' | age -a -r ${key}`),
    "dot_a.tmpl": 'top\nt={{ (include ".data.age" | decrypt | fromYaml).token }}\n',
    "dot_b.tmpl": '{{ joinPath .chezmoi.sourceDir ".binary.age" | include | decrypt }}',
    "dot_c.tmpl": '{{ decrypt "plain" }}',
  });
  m.inRepo(`printf bytes | age -r ${key} > .binary.age`);
  assertMatch(m.run("setup", "-u").err, /dot_c\.tmpl:1: decrypt: the text is not encrypted/);
  assertEquals([m.read(".a"), m.read(".b"), modeOf(m.at(".a"))], ["top\nt=hunter2\n", "bytes", 0o600]);
  m.edit(".a", "top hunter2\nt=hunter2\n").refuses(["ingest", ".a"], /must stay out of the repo/);
  m.edit(".a", "first\nt=hunter2\n").ok("ingest", ".a");
  assertMatch(m.read(".dotfiles/dot_a.tmpl"), /^first\nt=\{\{/);
  m.sh("rm key");
  assertMatch(m.run("setup", "-u").err, /dot_b\.tmpl: .*this machine has no identity/);
  assertEquals(m.read(".b"), "bytes");
});

/** Moves in with an age key and a remote. `treeWith` gets a function that encrypts to that key. */
function movedInWithAge(m, treeWith, config = "") {
  const key = m.sh("age-keygen -o key 2>/dev/null; age-keygen -y key").trim();
  movedIn(m, {
    ".chezmoi.toml.tmpl": `[age]\nidentity = "~/key"\nrecipient = "${key}"\n${config}`,
    ...treeWith((text) => m.sh(`printf %s '${text}' | age -a -r ${key}`)),
  });
  m.remote = m.publish();
  m.ok("setup", "-u");
}

const MODIFY = "{{- /* chezmoi:modify-template */ -}}\n";

test("a field of a decrypted value is neither sent nor piped in another file", ["age"], (m) => {
  movedInWithAge(m, (encrypted) => ({
    ".j.age": encrypted('{"user":"margaret","mail":"correcthorse","site":"Xk29fjQp71"}'),
    "dot_j.tmpl":
      '{{ $j := include ".j.age" | decrypt | fromJson }}login {{ $j.user }}\npw={{ $j.mail }}\n{{ b64enc $j.site }}',
    dot_plain: "login margaret\n",
  }));
  for (const leak of ["pw=correcthorse", "Xk29fjQp71", btoa("Xk29fjQp71")]) {
    put(m.repo, { dot_plain: `other\n${leak}\n` });
    m.refuses(["sync"], /dot_plain.*it holds a value from your password manager/);
  }
  assertMatch(m.ok("diff", "--outgoing").out, /^# outgoing .*not shown, as it holds a value[^\n]*\n?$/);
  put(m.repo, { dot_plain: "login margaret\nby margaret\n" });
  m.ok("sync");
  assertMatch(remoteObjects(m), /by margaret/);
});

test("a modify template that can use a secret gives one on every run", ["age"], (m) => {
  const once = (tag) =>
    `${MODIFY}{{ if not .chezmoi.stdin }}${tag}{{ end }}{{ .chezmoi.stdin | replace "old" "new" }}`;
  movedInWithAge(m, (encrypted) => ({
    ".t.age": encrypted("hunter2"),
    ".chezmoitemplates/token": '{{ include ".t.age" | decrypt }}',
    modify_dot_direct: once('{{ include ".t.age" | decrypt }}'),
    modify_dot_called: once('{{ template "token" }}'),
    modify_dot_data: once("{{ .token }}"),
    modify_dot_open: once("decrypt"),
  }), '[data]\ntoken = {{ include ".t.age" | decrypt | quote }}');
  for (const name of [".direct", ".called", ".data"]) m.edit(name, `${m.read(name)} old`);
  for (const command of [["diff"], ["export"], ["cat", ".direct"]]) {
    const { out, err } = m.run(...command);
    assertNotMatch(out + err, /hunter2/);
  }
  m.ok("setup", "-u");
  assertEquals([m.read(".data"), modeOf(m.at(".data"))], ["hunter2 new", 0o600]);
  assertEquals(m.ok("cat", ".open").out.trim(), "decrypt");

  put(m.repo, { modify_dot_direct: `${MODIFY}{{ fromJson .chezmoi.stdin }}{{ pass "x" }}` });
  const { err } = m.run("status");
  assertMatch(err, /modify_dot_direct:2: it fails with the text of .*\/\.direct/);
  assertNotMatch(err, /hunter2/);
});

test("a modify template's error names the home's file, which a fresh clone does not have", (m) => {
  movedIn(m.put({ ".j": "{}" }), { modify_dot_j: `${MODIFY}{{ fromJson .chezmoi.stdin | toJson }}` });
  m.remote = m.publish();
  m.ok("setup", "-u");
  assertMatch(m.edit(".j", "{").run("status").err, /modify_dot_j:2: fromJson.* with the text of .*\/\.j\n/);
  Deno.writeFileSync(m.at(".j"), Uint8Array.of(0xe9));
  put(m.repo, { dot_z: "z" });
  assertNotMatch(m.run("sync").err, /fresh clone/);
  put(m.repo, { modify_dot_j: `${MODIFY}{{ .chezmoi.stdin }}{{ if }}` });
  m.refuses(["sync"], /a fresh clone could not be unpacked: .*modify_dot_j:2/);
});

test("secrets allow names the ciphertext that it does not reach", ["age"], (m) => {
  let inline;
  movedInWithAge(m, (encrypted) => ({
    "dot_i.tmpl": `{{ decrypt \`${inline = encrypted("one")}\` }}`,
    ".token.txt": encrypted("two"),
  }));
  const allowed = m.ok(
    "secrets",
    "allow",
    m.sh("age-keygen -o other 2>/dev/null; age-keygen -y other").trim(),
  );
  assertMatch(allowed.err, /ciphertext in .*\.token\.txt, .*dot_i\.tmpl is not encrypted again/);
  put(m.repo, { ".i.age": inline, "dot_i.tmpl": '{{ include ".i.age" | decrypt }}' });
  followHint(m, allowed);
  assertEquals(m.sh(`age -d -i other ${m.repo}/.i.age`).trim(), "one");
});

test("decrypt opens gpg's text, and passRaw gives a whole entry", NEEDS_PASS, (m) => {
  using _store = passStore(m, { key: "one\ntwo\n" });
  movedIn(m, {
    ".token.asc": m.sh("echo three | gpg -q -a -r test@example.com -e"),
    "dot_a.tmpl": '{{ passRaw "key" }}{{ include ".token.asc" | decrypt }}',
  });
  m.ok("setup", "-u");
  assertEquals(m.read(".a"), "one\ntwo\nthree\n");
});
