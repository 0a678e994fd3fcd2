import { compare, type Contender, LAUNCHER, race, report, run, writeTree } from "./harness.ts";

const ROUNDS = 21;
/** How many files each side edits in a round. */
const EDITS = 5;
const IDENTITY = "[user]\nname = Bench\nemail = bench@example.com\n[init]\ndefaultBranch = main\n";

function shell(home: string, script: string): Contender {
  return { home, command: ["sh", "-ec", script] };
}

/** A home with a clone of a remote of its own, and another machine that pushes to that remote. */
class Pair {
  readonly home: string;
  readonly repo: string;
  readonly #other: string;

  constructor(folder: string, files: number, clone: string) {
    [this.home, this.repo, this.#other] = [`${folder}/home`, `${folder}/home/.dotfiles`, `${folder}/other`];
    Deno.mkdirSync(this.home, { recursive: true });
    Deno.writeTextFileSync(`${this.home}/.gitconfig`, IDENTITY);
    writeTree(this.#other, files);
    run(shell(
      this.home,
      `git init -q --bare ../remote.git; cd ../other; git init -q; git add -A; git -c gc.auto=0 commit -qm start
       git remote add origin ../remote.git; git push -qu origin main; git gc -q; cd; ${clone} '${folder}/remote.git' ${
        clone.startsWith("git") ? ".dotfiles" : ""
      }`,
    ));
  }

  #edit(repo: string, first: number): void {
    for (let index = first; index < first + EDITS; index++) {
      const file = `${repo}/.config/app0/part${Math.floor(index / 20)}/file${index}.conf`;
      Deno.writeTextFileSync(file, "one more line\n", { append: true });
    }
  }

  pushElsewhere(): void {
    run(shell(this.home, "cd ../other; git pull -q --ff-only"));
    this.#edit(this.#other, 0);
    run(shell(this.home, "cd ../other; git commit -qam change; git push -q"));
  }

  editBoth(): void {
    this.pushElsewhere();
    this.#edit(this.repo, 100);
  }
}

function measure(scratch: string, files: number): { update: [number, number]; sync: [number, number] } {
  const ours = new Pair(`${scratch}/ours-${files}`, files, `'${LAUNCHER}' init`);
  const gits = new Pair(`${scratch}/git-${files}`, files, "git clone -q");
  const byHand = "cd .dotfiles; git add -A; git commit -qm change; git pull -q --rebase; git push -q";
  return {
    update: [...race(ROUNDS, [
      { home: ours.home, command: [LAUNCHER, "update"], prepare: () => ours.pushElsewhere() },
      {
        home: gits.home,
        command: ["git", "-C", gits.repo, "pull", "-q"],
        prepare: () => gits.pushElsewhere(),
      },
    ])],
    sync: [...race(ROUNDS, [
      { home: ours.home, command: [LAUNCHER, "sync"], prepare: () => ours.editBoth() },
      { ...shell(gits.home, byHand), prepare: () => gits.editBoth() },
    ])],
  };
}

export function benchSync(scratch: string): void {
  const [small, large] = [measure(scratch, 1_000), measure(scratch, 10_000)];
  const ratio = ([ours, theirs]: readonly [number, number]): number => ours / theirs;
  for (
    const [name, rival, limit] of [["update", "git pull", 4.5], [
      "sync",
      "git commit, pull, push",
      3,
    ]] as const
  ) {
    compare(`${name} at 1000 files / ${rival}`, ...small[name], limit);
    compare(`${name} at 10000 files / ${rival}`, ...large[name], limit);
    report(`${name}: that ratio at 10000 / at 1000`, ratio(large[name]) / ratio(small[name]), 1);
  }
}
