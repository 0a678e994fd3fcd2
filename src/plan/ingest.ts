/** `ingest` and `setup -t`: from the home into the repo. */
import type { Entry, Notice, Wanted } from "../source/entry.ts";
import { describeRule, reservedName, type Rules } from "../source/rules.ts";
import { findSecret } from "../source/secret_guard.ts";
import { walk } from "../source/walk.ts";
import { type Child, tryFollow } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { checkDepth, LIMITS, MIB } from "../system/limits.ts";
import {
  absolute,
  ancestors,
  baseName,
  below,
  child,
  isWithin,
  parent,
  type Path,
  rebase,
} from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { placeEntry, satisfies, wantedContent } from "./forms.ts";
import { Intake } from "./intake.ts";
import { repoHolding, siteOf } from "./site.ts";
import { describeNode, examine } from "./states.ts";

export interface IngestRequest {
  readonly paths: readonly Path[];
  /** The repo that gets new files. */
  readonly repo: Path;
  readonly rules: Rules;
  readonly wanted: Wanted;
  /** False for `setup -t`, which leaves the home's file as it is. */
  readonly link: boolean;
  readonly allowSecrets: boolean;
  /** dotfiler's own files, which no repo should hold. */
  readonly own: readonly Path[];
  /** Files that belong to this machine: they go in only when named. */
  readonly local: readonly Path[];
}

/** Something in the home, as the user sees it and where it really is. */
interface Item {
  readonly target: Path;
  readonly place: Path;
  readonly kind: Child["kind"];
}

export function planIngest(draft: Draft, request: IngestRequest): void {
  new Ingestion(draft, request).run();
}

class Ingestion {
  readonly #entries: Map<Path, Entry>;
  readonly #files = new Map<Path, Item>();
  readonly #links = new Map<Path, Item>();
  readonly #intake: Intake;

  constructor(private readonly draft: Draft, private readonly request: IngestRequest) {
    this.#entries = new Map(request.wanted.entries.map((entry) => [entry.target, entry]));
    this.#intake = new Intake(draft);
  }

  run(): void {
    // A path that was named and cannot go in stops the run; one found inside a folder is passed over.
    const refusals = this.request.paths.flatMap((path) => this.#gather(path) ?? []);
    if (refusals.length > 0) {
      throw new Failure(
        refusals.map(({ message }) => `cannot take in ${message}`).join("; "),
        refusals[0]!.hint!,
      );
    }
    for (const file of this.#files.values()) this.#takeFile(file);
    for (const link of this.#links.values()) this.#takeLink(link);
    this.#intake.finish();
  }

  #gather(target: Path): Notice | undefined {
    const { draft } = this;
    const { home } = draft.ground;
    const refuse = (reason: string, hint: string): Notice => ({ message: `${target}: ${reason}`, hint });
    if (repoHolding(draft.ground, target)) {
      return refuse("it is inside the repo", "name the file in your home");
    }
    if (target === home) {
      return refuse("it is the whole home", "name files, or choose them with: dotfiler setup -s");
    }
    if (!isWithin(home, target)) {
      return refuse(`it is outside the home, ${home}`, "name a path inside the home");
    }

    const { place, obstacle } = siteOf(draft, target);
    const { kind } = draft.node(place);
    if (obstacle || kind === "absent") return refuse("it does not exist", "check the path");
    const named = { target, place, kind };
    if (this.#isTracked(named)) return undefined;
    const objection = this.#objection(named) ??
      (kind === "link" ? this.#ownLink(named) : this.#insideCheckout(named));
    if (objection) return objection;

    if (kind === "file") this.#files.set(place, named);
    else {walk(draft, place, (inner, kind) =>
        this.#consider({ target: rebase(inner, place, target), place: inner, kind }));}
    return undefined;
  }

  #consider(item: Item): boolean {
    if (item.kind !== "unnamable" && this.#isTracked(item)) return false;
    const local = this.request.local.some((path) => isWithin(path, item.place));
    const objection = this.#objection(item) ??
      (local
        ? { message: `${item.target}: it belongs to this machine`, hint: "name it to take it in" }
        : undefined);
    if (objection) this.draft.notice({ ...objection, message: `left out ${objection.message}` });
    else if (item.kind !== "folder") (item.kind === "link" ? this.#links : this.#files).set(item.place, item);
    return objection === undefined;
  }

  #isTracked({ target, place, kind }: Item): boolean {
    const entry = this.#entries.get(target);
    if (repoHolding(this.draft.ground, place)) return true;
    if (entry !== undefined) return satisfies(this.draft, entry, place);
    const node = this.draft.node(place);
    return kind === "link" && node.kind === "link" &&
      !!repoHolding(this.draft.ground, absolute(parent(place), node.to));
  }

  #objection({ target, place, kind }: Item): Notice | undefined {
    const { draft, request } = this;
    const because = (reason: string, hint: string): Notice => ({ message: `${target}: ${reason}`, hint });
    const relative = below(draft.ground.home, target);
    checkDepth(relative.split("/").length - 1, target);
    if (kind === "unnamable") return because("its name is not UTF-8", "rename it");
    if (kind === "special") {
      return because("it is a socket, a FIFO or a device", "git can hold only files and links");
    }
    if (request.own.some((path) => isWithin(path, place))) {
      return because("it is one of dotfiler's own files", "each machine makes its own");
    }
    const reserved = reservedName(relative);
    if (reserved) {
      return because(`the name ${reserved} is reserved`, "dotfiler never links a path with that name");
    }
    if (!this.#entries.has(target) && request.rules.matches(relative, kind === "folder")) {
      const { rule } = request.rules.explain(relative, kind === "folder");
      return because(
        `it is excluded by ${describeRule(rule!)}`,
        "a ! line in dotfiles_exclude brings it back",
      );
    }
    if (kind === "folder" && draft.node(child(place, ".git")).kind !== "absent") {
      return because("it is a git checkout", "add it to the repo as a submodule");
    }
    const secret = kind === "file" && !request.allowSecrets && findSecret(target, draft.content(place));
    return secret
      ? because(secret, "use ingest --encrypt, or --allow-secrets to commit it as it is")
      : undefined;
  }

  #ownLink({ target, place }: Item): Notice {
    const message = `${target}: it is ${describeNode(this.draft.node(place))}`;
    return { message, hint: "name the real file, or the files inside a linked folder" };
  }

  /** Taking one file of another checkout is allowed, since it was named, but worth a word. */
  #insideCheckout({ target, place }: Item): undefined {
    const { draft } = this;
    const checkout = ancestors(place, draft.ground.home).find((up) =>
      draft.node(child(up, ".git")).kind !== "absent"
    );
    if (checkout) draft.notice({ message: `${target} is inside the git checkout ${checkout}` });
  }

  #entryFor(target: Path): Entry {
    const { repo } = this.request;
    const source = rebase(target, this.draft.ground.home, repo);
    return this.#entries.get(target) ?? { target, source, repo, form: { kind: "link", to: source } };
  }

  #takeFile({ target, place }: Item): void {
    const { draft, request: { link } } = this;
    const entry = this.#entryFor(target);
    const node = draft.node(place);
    if (node.kind === "file" && node.size > LIMITS.ingestBytes) {
      const reason = `it is ${Math.ceil(node.size / MIB)} MiB, and git keeps every version for good`;
      if (draft.ask({ kind: "large", path: target, reason, choices: ["take"] }) === "keep") return;
    }
    if (baseName(target) === ".gitattributes" && !this.#entries.has(target)) {
      draft.notice({
        message: `git will apply ${entry.source} to the repo itself, which may change its files' line ends`,
      });
    }
    if (!this.#entries.has(target)) return this.#intake.take(entry, place, { link });

    const { state, identical, blocked, reason } = examine(draft, entry, { place });
    if (blocked) throw new Failure(`cannot take in ${target}: ${reason}`, "move it away yourself");
    const source = draft.node(entry.source);
    let choice = identical && "mode" in source && "mode" in node && source.mode === node.mode
      ? "replace"
      : "take";
    if (state === "conflict" && !identical) {
      choice = draft.ask({
        kind: "conflict",
        path: target,
        reason: "the repo already has a different file for it",
        choices: link ? ["take", "replace"] : ["take"],
        hint: "see the difference with dotfiler diff; -y takes yours into the repo",
        mine: draft.content(place),
        theirs: wantedContent(draft, entry),
      });
    }
    if (choice === "take") this.#intake.take(entry, place, { link });
    else if (choice === "replace" && link) {
      draft.act({ verb: "replace", path: target, to: entry.source, note: "backed up" });
      placeEntry(draft, entry, place);
    }
  }

  /** A link goes in only if it means the same there: it is relative, and the repo has what it points to. */
  #takeLink(item: Item): void {
    const { draft, request: { repo, link } } = this;
    const entry = this.#entryFor(item.target);
    const node = draft.node(item.place);
    const inRepo = node.kind === "link" && !node.to.startsWith("/")
      ? absolute(parent(entry.source), node.to)
      : undefined;
    const reads = tryFollow(draft, item.place);
    const carried = inRepo && reads && isWithin(repo, inRepo) &&
      [inRepo, reads].every((path) => draft.node(path).kind === "file") &&
      draft.digest(inRepo) === draft.digest(reads);
    if (carried && !this.#entries.has(item.target)) return this.#intake.take(entry, item.place, { link });
    draft.notice({ message: `left out ${this.#ownLink(item).message}` });
  }
}
