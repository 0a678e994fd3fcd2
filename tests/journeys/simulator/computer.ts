// One of the simulated machines: what its user can type, and what they can see.
import { exists, Machine, put, snapshot } from "../../support/machine.ts";
import { Broken } from "./broken.ts";
import { fileOf, hasSlots, isPart, isSecret, packageOf, targetOf, tokensIn } from "./text.ts";

export const PROFILES = ["work", "play"];
export const SPARSE_FOLDER = ".desk";

export class Computer extends Machine {
  /** A run was killed, and the next one may have to roll it back. */
  wasKilled = false;
  /** The user left the home unlike the repo on purpose, so it takes a `setup -u` to mend it. */
  needsSetup = false;
  /** The latest command was a sync that moved the branch, so that is what `undo` must take back. */
  justSynced = false;
  isSparse = false;
  /** The runs that set the machine up, which nobody undoes. */
  setupRuns = 1;
  /** By path in the home, what was written there outside our part. */
  ownTexts = new Map();

  constructor(world, name) {
    super(`${world.root}/${name}`);
    this.world = world;
    this.name = name;
    this.env.PATH = `${world.root}/bin:${this.env.PATH}`;
    this.env.DOTFILER_HOSTNAME = name;
    const filter = '[filter "box"]\nclean = base64\nsmudge = base64 -d\n';
    Deno.writeTextFileSync(this.env.GIT_CONFIG_GLOBAL, filter, { append: true });
    put(this.home, { ".config/dotfiler/identity.txt": { text: world.identity, mode: 0o600 } });
  }

  /** Adds a line to the story. */
  tell(line) {
    this.world.story.push(`${this.name}$ ${this.world.shorten(line)}`);
  }

  /** Types a shell line in the home, which may fail. */
  type(line) {
    this.tell(line);
    return this.exec("sh", ["-c", line]);
  }

  /** Types a shell line in the repo. It must work: dotfiler may not leave git unusable. */
  typeInRepo(line) {
    // A kill can leave git's lock until dotfiler next runs, as it can with git itself. Git says to remove it.
    const lock = `${this.repo}/.git/index.lock`;
    if (this.wasKilled && exists(lock)) this.type(`rm ${lock}`);
    this.tell(`cd ~/.dotfiles; ${line}`);
    const { code, out, err } = this.exec("sh", ["-ec", line], { cwd: this.repo });
    if (code !== 0) throw new Broken("the user's own git works", out + err);
  }

  gitSucceeds(...args) {
    return this.exec("git", ["-C", this.repo, ...args]).code === 0;
  }

  /** The edited kind of file in the repo's work tree: all of them, or those with one id. */
  sources(file) {
    const found = Object.keys(snapshot(this.repo)).filter(fileOf).sort();
    return found.filter((source) => file === undefined || fileOf(source) === file);
  }

  tokensInSource(source) {
    const path = `${this.repo}/${source}`;
    return tokensIn(isSecret(source) ? this.world.decrypt(path) : Deno.readTextFileSync(path));
  }

  tokensInRepo(file) {
    return this.sources(file).flatMap((source) => this.tokensInSource(source));
  }

  tokensInHome(target) {
    return this.canRead(target) ? tokensIn(this.read(target)) : [];
  }

  /** False for a link that leads nowhere, too. */
  canRead(target) {
    return exists(this.at(target)) && exists(this.linkOf(target) ?? this.at(target));
  }

  get profile() {
    return /profile = "(\w+)"/.exec(this.read(".config/dotfiler/config.toml"))[1];
  }

  get manifest() {
    return Deno.readTextFileSync(`${this.repo}/dotfiler.toml`);
  }

  /** Whether a file of the repo belongs in this home. */
  wants(source) {
    const name = packageOf(source);
    if (PROFILES.includes(name)) return name === this.profile;
    return name === undefined || !this.isSwitchedOff(name);
  }

  isSwitchedOff(name) {
    return new RegExp(`\\[packages\\.${name}\\][^[]*enabled = false`).test(this.manifest);
  }

  isPlaced(source) {
    const target = targetOf(source);
    return this.wants(source) && this.canRead(target) && (!isPart(source) || hasSlots(this.read(target)));
  }

  leavesOut(source) {
    return this.isSparse && source.startsWith(`${SPARSE_FOLDER}/`);
  }
}
