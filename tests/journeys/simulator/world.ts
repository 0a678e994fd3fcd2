// Three machines and their remote, as a sequence finds them.
import { BIN, link, put } from "../../support/machine.ts";
import { writeOwn } from "./apps.ts";
import { Broken } from "./broken.ts";
import { Computer, SPARSE_FOLDER } from "./computer.ts";
import { FIRST_FILES, firstText } from "./first_files.ts";
import { Lines } from "./lines.ts";
import { fileOf, isPart, isSecret, newText, targetOf, tokensIn } from "./text.ts";
import { firstValue, Values, VARS } from "./values.ts";

const manifest = (recipient) =>
  `version = 1
templates = ["*.tmpl"]
copy = ["*.copy"]
merge = ["*.json", "*.ini"]
block = ["*.block", "*.block.tmpl"]
once = ["*.once"]

[vars]
${VARS.map((name) => `${name} = "${firstValue(name)}"`).join("\n")}

[secrets]
recipients = ["${recipient}"]

[packages.hard]
mode = "hardlink"

[packages.tmux]
target = "~/.tmux"
mode = "link-dir"

[packages.work]
target = "~"

[packages.play]
target = "~"

[profiles.work]
packages = ["work"]

[profiles.play]
packages = ["play"]
`;

export const filterRule = (file) => `.${file}* filter=box -text`;

function attributes({ filter, eol }) {
  const rules = [
    ...eol ? [".f* text eol=crlf", "*.age -text"] : [],
    ...filter ? [filterRule("f91"), filterRule("f92")] : [],
  ];
  return rules.length > 0 ? { ".gitattributes": `${rules.join("\n")}\n` } : {};
}

export class World {
  lines = new Lines();
  values = new Values();
  story = [];
  /** Text that no object on the remote may hold, each with what it is. */
  forbidden = new Map();
  /** The names of the litter and nested clones that have appeared. */
  litter = new Set();
  /** The latest commit of each submodule, wherever it was made. */
  submoduleTips = new Map();
  /** The folder of each subtree, by the id of its one file. */
  subtrees = new Map();
  /** The files that were new in some home. */
  ingested = [];
  /** The paths of the apps' files that someone has run `ingest --merge` on. */
  appFiles = [];

  /** `host` is a machine that stands for everyone else: it makes the remotes, and looks into them. */
  constructor(host, features) {
    this.host = host;
    this.root = host.root;
    this.features = features;
    this.remote = `${this.root}/remote.git`;
    put(this.root, { "bin/dotfiler": link(BIN) });
    host.sh("age-keygen -o identity.txt");
    this.identity = host.read("identity.txt");
    this.computers = ["a", "b", "c"].map((name) => new Computer(this, name));
  }

  /** Publishes the first commit, and sets each machine up from it. */
  start() {
    const recipient = /age1\w+/.exec(this.identity)[0];
    const files = FIRST_FILES.map((
      source,
    ) => [source, firstText(source, this.firstLine(fileOf(source), "first"))]);
    const author = new Computer(this, "author");
    put(author.repo, {
      ...Object.fromEntries(files),
      ...attributes(this.features),
      "dotfiler.toml": manifest(recipient),
      // These keep their packages from becoming empty.
      "hard/.hard": "hard\n",
      "work/.work": "work\n",
      "play/.play": "play\n",
      "tmux/tmux.conf": "tmux\n",
    });
    author.sh(`mv .f94.age ../plain; age -r ${recipient} -o .f94.age ../plain`, { cwd: author.repo });
    this.lines.makeSecret(["line-f94-first"]);
    author.withRepo().git("clone", "-q", "--bare", ".", this.remote);

    // On one machine the apps were there first. On the others dotfiler makes their files.
    for (const source of FIRST_FILES.filter(isPart)) writeOwn(this.computer("a"), targetOf(source), "first");
    for (const m of this.computers) m.ok("init", "--profile", m.name === "b" ? "play" : "work", this.remote);
    if (this.features.sparse) {
      const m = this.computer("c");
      m.typeInRepo(`git sparse-checkout set --no-cone '/*' '!/${SPARSE_FOLDER}/'`);
      m.ok("setup", "-u");
      Object.assign(m, { isSparse: true, setupRuns: 2 });
    }
  }

  computer(name) {
    return this.computers.find((m) => m.name === name);
  }

  /** The lines and the values that dotfiler owes to the other machines. */
  get owed() {
    return [...this.lines.owed, ...this.values.owed];
  }

  /** Commits get their date from the step, so that git orders them alike in every replay. */
  setClock(minutes) {
    const date = `${1_700_000_000 + minutes * 60} +0000`;
    for (const { env } of [this.host, ...this.computers]) env.GIT_AUTHOR_DATE = env.GIT_COMMITTER_DATE = date;
  }

  /** Notes the one line of a new file in the model, and returns it. */
  firstLine(file, label, details = {}) {
    const token = `line-${file}-${label}`;
    this.lines.write(token, { slot: 0, ...details });
    return token;
  }

  newFile(file, label, details) {
    return newText(file, this.firstLine(file, label, details));
  }

  /** Publishes somebody else's project, which has one file, and returns its address. */
  newProject(name, file) {
    const project = this.host.other(name);
    project.env = { ...this.host.env };
    project.withRepo({ [`.${file}`]: this.newFile(file, "first") });
    project.git("clone", "-q", "--bare", ".", `${this.root}/${name}.git`);
    return `${this.root}/${name}.git`;
  }

  decrypt(path) {
    const { code, out, err } = this.host.exec("age", ["-d", "-i", "identity.txt", path]);
    if (code !== 0) throw new Broken("a secret can be decrypted", `${path}: ${err}`);
    return out;
  }

  remoteGit(...args) {
    return this.host.exec("git", ["-C", this.remote, ...args]).out;
  }

  get remoteHead() {
    return this.remoteGit("rev-parse", "main").trim();
  }

  remotePaths(commit = "main") {
    return this.remoteGit("ls-tree", "-r", "--name-only", commit).split("\n");
  }

  /** Every object on the remote, reachable or not, as one text. */
  remoteObjects() {
    return this.remoteGit("cat-file", "--batch-all-objects", "--batch");
  }

  /** The lines of one file in the remote's latest commit. */
  tokensOnRemote(file) {
    return this.remotePaths().filter((path) => fileOf(path) === file).flatMap((path) => {
      const isFiltered = /^[\w+/=\n]+$/.test(this.remoteGit("cat-file", "blob", `main:${path}`));
      this.host.sh(
        `git -C ../remote.git cat-file blob main:${path} ${isFiltered ? "| base64 -d" : ""} >blob`,
      );
      return tokensIn(isSecret(path) ? this.decrypt("blob") : this.host.read("blob"));
    });
  }

  /** Takes the temporary folder out of a text that is meant for reading. */
  shorten(text) {
    return text.replaceAll(new RegExp(`${this.root}/\\w+/home`, "g"), "~").replaceAll(this.root, "$TOP");
  }
}
