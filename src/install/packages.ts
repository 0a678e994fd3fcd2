/** Getting packages: one query and one install call for each manager, falling back where a manager lacks one. */
import { Failure } from "../system/errors.ts";
import { child } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import type { Offer, Package } from "./declaration.ts";
import { commandFailure, type Ran } from "./failures.ts";
import type { Job } from "./job.ts";
import { MANAGER_NAMES, type ManagerName, MANAGERS } from "./managers/mod.ts";

/** A package that is still to be got, and the ways that are left. */
interface Need {
  readonly name: string;
  offers: readonly Offer[];
  readonly lackedBy: ManagerName[];
  readonly reinstall: boolean;
}

function namesOf(needs: readonly Need[]): string[] {
  return [...new Set(needs.flatMap(({ offers }) => offers[0]!.names))];
}

export class Packages {
  readonly #known = new Map<string, unknown>();
  #knownAt = 0;

  /** `all` is every package of the run, so that one query of a manager serves all the modules. */
  constructor(private readonly job: Job, private readonly all: readonly Package[]) {}

  /** Remembers an answer until a command has run that could change it. */
  #once<T>(key: string, look: () => T): T {
    if (this.#knownAt !== this.job.runner.commandsRun) this.#known.clear();
    this.#knownAt = this.job.runner.commandsRun;
    return this.#known.getOrInsertComputed(key, look) as T;
  }

  #usable(name: ManagerName): boolean {
    const { program, os } = MANAGERS[name];
    return this.#once(
      `has ${name}`,
      () => (os === undefined || os === Deno.build.os) && this.job.runner.has(program),
    );
  }

  #installed(manager: ManagerName): Promise<(name: string) => boolean> {
    return this.#once(`installed ${manager}`, () => {
      const names = this.all.flatMap(({ offers }) =>
        offers.find((offer) => offer.manager === manager)?.names ?? []
      );
      return MANAGERS[manager].installed([...new Set(names)], this.job.runner);
    });
  }

  async #need({ name, commands, offers }: Package): Promise<Need | undefined> {
    const { force, runner, tell } = this.job;
    const proven = commands.some((command) => runner.has(command));
    if (proven && !force) return void tell("present", name);
    for (const offer of offers) {
      if (!this.#usable(offer.manager) || !offer.names.every(await this.#installed(offer.manager))) continue;
      return force ? { name, offers: [offer], lackedBy: [], reinstall: true } : void tell("present", name);
    }
    // It came from elsewhere. A second copy is no reinstall, and may conflict with the first.
    if (proven) return void tell("present", name);
    return { name, offers, lackedBy: [], reinstall: false };
  }

  /** Returns the names of those that no manager here could give. */
  async ensure(packages: readonly Package[]): Promise<string[]> {
    const needs: Need[] = [];
    for (const wanted of packages) {
      needs.push(...[await this.#need(wanted)].filter((need) => need !== undefined));
    }
    const absent = new Map(needs.map((need) => [need, [] as ManagerName[]]));
    // In their order, and asked late: an earlier manager may just have installed a later one.
    for (const manager of MANAGER_NAMES) {
      const turn = [...absent.keys()].filter(({ offers }) => offers[0]?.manager === manager);
      if (turn.length === 0) continue;
      const usable = this.#usable(manager);
      const left = usable ? await this.#install(manager, turn) : turn;
      for (const need of turn) {
        if (!left.includes(need)) absent.delete(need);
        else (usable ? need.lackedBy : absent.get(need)!).push(manager);
        need.offers = need.offers.slice(1);
      }
    }
    for (const [{ name, lackedBy }, missing] of absent) {
      const wanting = missing.filter((manager) => lackedBy.length === 0 || !MANAGERS[manager].system);
      const later = this.job.dryRun ? ", unless an earlier step installs it" : "";
      const reasons = [
        lackedBy.length > 0 && `not in ${lackedBy.join(" or ")}`,
        wanting.length > 0 && `needs ${wanting.join(" or ")}${later}`,
      ];
      this.job.tell("skip", name, reasons.filter(Boolean).join("; ") || "no manager is named for it");
    }
    return [...absent.keys()].map(({ name }) => name);
  }

  /** Returns those that the manager does not have. */
  async #install(name: ManagerName, needs: readonly Need[]): Promise<Need[]> {
    const lacking = new Set<string>();
    const available = (): Need[] =>
      needs.filter(({ offers }) => !offers[0]!.names.some((name) => lacking.has(name)));
    const look = async (): Promise<void> => {
      lacking.clear();
      for (const missing of await MANAGERS[name].lacking?.(namesOf(needs), this.job.runner) ?? []) {
        lacking.add(missing);
      }
    };
    // The old lists are asked first, so that a package which is not to be had does not cause a refresh on every run.
    await look();
    if (available().length > 0 && await this.#refresh(name)) await look();

    for (const reinstall of [true, false]) {
      const batch = (): Need[] => available().filter((need) => need.reinstall === reinstall);
      for (const { name: label, offers: [offer, ...others] } of batch()) {
        const fallback = others.filter(({ manager }) => !MANAGERS[manager].system && manager !== "cask");
        const ways = [offer!, ...this.job.dryRun ? fallback : []].map(({ manager, names }) =>
          `${manager}: ${names.join(" ")}`
        );
        this.job.tell(reinstall ? "reinstall" : "install", label, ways.join("; or else "));
      }
      while (!this.job.dryRun && batch().length > 0) {
        const unknown = await this.#attempt(name, namesOf(batch()), reinstall);
        if (unknown.length === 0) break;
        for (const missing of unknown) lacking.add(missing);
      }
    }
    return needs.filter((need) => !available().includes(need));
  }

  #run(name: ManagerName, argv: readonly string[]): Promise<Ran> {
    return this.job.runner.run(argv, {
      root: MANAGERS[name].needsRoot && name,
      env: { LC_MESSAGES: "C", LANGUAGE: "C" },
    });
  }

  /** Once a run, counting the helpers in a module's shell, which are other processes. */
  async #refresh(name: ManagerName): Promise<boolean> {
    const { refresh } = MANAGERS[name];
    const mark = refresh && child(this.job.scratch(), `refreshed-${name}`);
    if (!mark || inspect(mark).kind !== "absent") return false;
    this.job.tell("refresh", name);
    const ran = this.job.dryRun ? undefined : await this.#run(name, refresh);
    // Without a network apt-get only warns, and with no lists every package would then seem unknown.
    if (ran && (ran.code !== 0 || await MANAGERS[name].lacking?.([], this.job.runner) === undefined)) {
      throw commandFailure(refresh.join(" "), ran);
    }
    Deno.writeTextFileSync(mark, "");
    return true;
  }

  /** Installs them all, or returns those that the manager says it does not know. Any other failure is thrown. */
  async #attempt(name: ManagerName, names: readonly string[], reinstall: boolean): Promise<string[]> {
    const { install, notFound, badLists, repair } = MANAGERS[name];
    for (const argv of await install(names, { reinstall }, this.job.runner)) {
      let ran = await this.#run(name, argv);
      if (ran.code !== 0 && repair?.symptom.test(ran.output)) {
        await this.#run(name, repair.argv);
        ran = await this.#run(name, argv);
      }
      if (ran.code === 0) continue;
      if (badLists?.symptom.test(ran.output)) {
        throw new Failure(`${name}'s package lists are missing or out of date`, badLists.hint);
      }
      // npm writes a name that has no version as NAME@*.
      const words = new Set(
        ran.output.split("\n").filter((line) => notFound?.test(line)).flatMap((line) =>
          line.replace(/Did you mean.*/, "").split(/@\*|[\s"'`]+/)
        ),
      );
      const unknown = names.filter((name) => words.has(name));
      if (unknown.length > 0) return unknown;
      throw commandFailure(name, ran);
    }
    return [];
  }
}
