/** Getting packages: one query and one install call for each manager, falling back where a manager lacks one. */
import type { Offer, Package } from "./declaration.ts";
import { type Job, settle } from "./job.ts";
import { attemptInstall, refreshOnce } from "./manager_calls.ts";
import type { Installed } from "./managers/manager.ts";
import { MANAGER_NAMES, type ManagerName, MANAGERS } from "./managers/mod.ts";
import { namesOf, type Need, newNeed, whySkipped, without } from "./needs.ts";

export class Packages {
  readonly #usableManagers = new Map<ManagerName, boolean>();
  readonly #answers = new Map<ManagerName, Promise<Installed>>();
  #knownAt = 0;

  /** `all` is every package of the run, so that one query of a manager serves all the modules. */
  constructor(private readonly job: Job, private readonly all: readonly Package[]) {}

  /** An answer is remembered until a command has run that could change it. */
  #forgetIfStale(): void {
    if (this.#knownAt === this.job.runner.commandsRun) return;
    this.#knownAt = this.job.runner.commandsRun;
    this.#usableManagers.clear();
    this.#answers.clear();
  }

  #usable(manager: ManagerName): boolean {
    const { program, os } = MANAGERS[manager];
    this.#forgetIfStale();
    return this.#usableManagers.getOrInsertComputed(
      manager,
      () => (os === undefined || os === Deno.build.os) && this.job.runner.has(program),
    );
  }

  #installed(manager: ManagerName): Promise<Installed> {
    const { installed, plainName } = MANAGERS[manager];
    this.#forgetIfStale();
    return this.#answers.getOrInsertComputed(manager, () => {
      const names = this.all.flatMap(({ offers }) =>
        offers.find((offer) => offer.manager === manager)?.names ?? []
      );
      return installed([...new Set([...names, ...names.map(plainName)])], this.job.runner);
    });
  }

  /** The offer of a manager that has the package installed, though not as the offer asks. */
  async #offerAtOtherVersion(offers: readonly Offer[]): Promise<Offer | undefined> {
    for (const offer of offers) {
      const { plainName } = MANAGERS[offer.manager];
      const versioned = offer.names.filter((name) => plainName(name) !== name);
      if (versioned.length === 0 || !this.#usable(offer.manager)) continue;
      const provider = await this.#installed(offer.manager);
      if (versioned.some((name) => !provider(name) && provider(plainName(name)))) return offer;
    }
    return undefined;
  }

  /** Undefined if it is present, and is to stay as it is. */
  async #need({ name, commands, offers }: Package): Promise<Need | undefined> {
    const { force, runner } = this.job;
    const hasCommand = commands.some((command) => runner.has(command));
    const toChange = hasCommand ? await this.#offerAtOtherVersion(offers) : undefined;
    if (hasCommand && !toChange && !force) return undefined;
    for (const { manager, names } of offers) {
      if (!this.#usable(manager)) continue;
      const providers = names.map(await this.#installed(manager));
      if (!providers.every((provider) => provider !== undefined)) continue;
      return force ? newNeed(name, [{ manager, names: providers }], true) : undefined;
    }
    if (toChange) return newNeed(name, [toChange]);
    // It came from elsewhere. A second copy is no reinstall, and may conflict with the first.
    return hasCommand ? undefined : newNeed(name, offers);
  }

  /** Returns the names of those that no manager here could give. */
  async ensure(packages: readonly Package[]): Promise<string[]> {
    const { job } = this;
    const needs: Need[] = [];
    for (const wanted of packages) {
      const need = await this.#need(wanted);
      if (need) needs.push(need);
      else settle(job, "present", wanted.name);
    }
    try {
      // In their order, and asked late: an earlier manager may just have installed a later one.
      for (const manager of MANAGER_NAMES) await this.#giveTurn(manager, needs);
    } catch (error) {
      for (const { name, reinstall } of needs.filter(({ isDone }) => !isDone)) {
        job.tally.add(reinstall ? "not reinstalled" : "not installed", name);
      }
      throw error;
    }
    const skipped = needs.filter(({ isDone }) => !isDone);
    for (const need of skipped) settle(job, "skip", need.name, whySkipped(need, job.dryRun));
    return skipped.map(({ name }) => name);
  }

  /** Installs those whose next offer is this manager's, and moves those that it lacks on to the one after. */
  async #giveTurn(manager: ManagerName, needs: readonly Need[]): Promise<void> {
    const turn = needs.filter(({ isDone, offers }) => !isDone && offers[0]?.manager === manager);
    if (turn.length === 0) return;
    const usable = this.#usable(manager);
    if (usable) await this.#install(manager, await this.#inLists(manager, turn));
    for (const need of turn.filter(({ isDone }) => !isDone)) {
      (usable ? need.lackedBy : need.absentManagers).push(manager);
      need.offers = need.offers.slice(1);
    }
  }

  /** Leaves out those that the manager can tell beforehand that it lacks. */
  async #inLists(manager: ManagerName, needs: readonly Need[]): Promise<Need[]> {
    const { lacking } = MANAGERS[manager];
    const look = async (): Promise<Need[]> =>
      without(needs, await lacking?.(await this.#namesToInstall(manager, needs), this.job.runner) ?? []);
    // The old lists are asked first, so that a package which is not to be had does not cause a refresh on every run.
    const available = await look();
    return available.length > 0 && await refreshOnce(this.job, manager) ? await look() : available;
  }

  async #install(manager: ManagerName, needs: readonly Need[]): Promise<void> {
    const [old, fresh] = [needs.filter((need) => need.reinstall), needs.filter((need) => !need.reinstall)];
    // After a call that fails midway, no query could tell which of its packages it had reinstalled.
    const oldBatches = MANAGERS[manager].worksOneByOne ? old.map((need) => [need]) : [old];
    for (const batch of [...oldBatches, fresh]) {
      for (const need of batch) this.#announce(need);
      if (this.job.dryRun) batch.forEach((need) => this.#finish(need));
      else await this.#installBatch(manager, batch, batch !== fresh);
    }
  }

  #announce({ name, reinstall, offers: [offer, ...others] }: Need): void {
    const fallback = others.filter(({ manager }) => !MANAGERS[manager].system && manager !== "cask");
    const ways = [offer!, ...this.job.dryRun ? fallback : []].map(({ manager, names }) =>
      `${manager}: ${names.join(" ")}`
    );
    this.job.tell(reinstall ? "reinstall" : "install", name, ways.join("; or else "));
  }

  /** A name that is satisfied is left out: the package of that name may conflict with the one that provides it. */
  async #namesToInstall(manager: ManagerName, needs: readonly Need[]): Promise<string[]> {
    const names = new Set<string>();
    for (const need of needs) {
      for (const name of namesOf([need])) {
        if (need.reinstall || !(await this.#installed(manager))(name)) names.add(name);
      }
    }
    return [...names];
  }

  async #installBatch(manager: ManagerName, batch: readonly Need[], reinstall: boolean): Promise<void> {
    let left = batch;
    try {
      while (true) {
        const names = await this.#namesToInstall(manager, left);
        if (names.length === 0) break;
        const { unknown, finished } = await attemptInstall(this.job, manager, names, reinstall);
        left = without(left, unknown);
        if (finished) break;
      }
    } catch (error) {
      // The manager may have installed some before it failed.
      const stillMissing = await this.#namesToInstall(manager, left);
      for (const need of without(left, stillMissing)) this.#finish(need);
      throw error;
    }
    for (const need of left) this.#finish(need);
  }

  #finish(need: Need): void {
    need.isDone = true;
    this.job.tally.add(need.reinstall ? "reinstalled" : "installed", need.name);
  }
}
