/** Which of the things under the named paths may go into the repo, and why the others may not. */
import type { Destination } from "../source/destination.ts";
import { type Entry, isEncrypted, type Notice, partOf, type Wanted } from "../source/entry.ts";
import { NotConfig } from "../source/not_config.ts";
import { describeRule } from "../source/rules.ts";
import { walk } from "../source/walk.ts";
import { type Child, describeNode, nodeBehind } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { checkDepth } from "../system/limits.ts";
import { absolute, ancestors, below, child, isWithin, parent, type Path, rebase } from "../system/path.ts";
import { listed } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import { satisfies } from "./forms.ts";
import { locationOf, repoHolding } from "./location.ts";
import { whyNotTakeable, whySecret } from "./takeable.ts";

export interface IngestRequest {
  readonly paths: readonly Path[];
  /** Where a file that is not tracked yet would go, or why there is no such place. */
  readonly destination: (target: Path, isFolder: boolean) => Destination | Notice;
  readonly wanted: Wanted;
  /** The entry as the repo will give it after the steps planned so far. */
  readonly entryNow: (target: Path) => Promise<Entry | undefined>;
  /** The user has not named these paths: they are those that have changed. */
  readonly onlyChanged?: boolean;
  /** False for `setup -t`, which leaves the home's file as it is. */
  readonly link: boolean;
  readonly allowSecrets: boolean;
  /** Whether git would encrypt the file at `realPath`, as that entry's source, on its way into a commit. */
  readonly isStoredFiltered: (entry: Entry, realPath: Path) => boolean;
  /** dotfiler's own files, which no repo should hold. */
  readonly own: readonly Path[];
  /** Files that belong to this machine: they go in only when named. */
  readonly local: readonly Path[];
}

/** Something in the home, as the user sees it and where it really is. */
export interface Item {
  readonly target: Path;
  readonly realPath: Path;
  readonly kind: Child["kind"];
}

export class IngestSelection {
  readonly entries: Map<Path, Entry>;
  readonly files = new Map<Path, Item>();
  readonly links = new Map<Path, Item>();

  constructor(private readonly draft: Draft, private readonly request: IngestRequest) {
    this.entries = new Map(request.wanted.entries.map((entry) => [entry.target, entry]));
    // A path that was named and cannot go in stops the run; one found inside a folder is passed over.
    const refusals = request.paths.flatMap((path) => this.#gather(path) ?? []);
    if (refusals.length > 0) {
      throw new Failure(
        refusals.map(({ message }) => `cannot take in ${message}`).join("; "),
        refusals[0]!.hint!,
      );
    }
  }

  #gather(target: Path): Notice | undefined {
    const { draft } = this;
    const { home } = draft.context;
    const refuse = (reason: string, hint: string): Notice => ({ message: `${target}: ${reason}`, hint });
    if (repoHolding(draft.context, target)) {
      return refuse("it is inside the repo", "name the file in your home");
    }
    if (isWithin(target, home)) {
      const reason = target === home ? "it is the whole home" : "it holds the whole home";
      return refuse(reason, "name files, or choose them with: dotfiler setup -s");
    }

    const { realPath, obstacle } = locationOf(draft, target);
    const tracked = this.entries.get(target);
    const { kind } = tracked && partOf(tracked) ? nodeBehind(draft, realPath) : draft.node(realPath);
    if (obstacle || kind === "absent") return refuse("it does not exist", "check the path");
    const named = { target, realPath, kind };
    if (this.#isTracked(named)) return undefined;
    const objection = this.#objection(named) ??
      (kind === "link" ? this.ownLink(named) : this.#insideCheckout(named));
    if (objection) return objection;

    if (kind === "file") this.files.set(realPath, named);
    else this.#gatherFolder(named);
    return undefined;
  }

  #gatherFolder({ target: folder, realPath: top }: Item): void {
    const { draft } = this;
    const notConfig = new NotConfig(draft.context.home, folder);
    const passedOver: string[] = [];
    walk(draft, top, (realPath, kind) => {
      const item = { target: rebase(realPath, top, folder), realPath, kind };
      if (!this.#mayGoIn(item)) return false;
      const what = this.#whyPassedOver(item, notConfig);
      if (what) passedOver.push(`${below(top, realPath)} (${what})`);
      else if (kind !== "folder") (kind === "link" ? this.links : this.files).set(realPath, item);
      return what === undefined;
    });
    if (passedOver.length === 0) return;
    draft.notice({
      message: `passed over in ${folder}: ${listed(passedOver, 5)}`,
      hint: "to take one in all the same, name it",
    });
  }

  /** What the item is, if it is a cache or the like that the user has not asked for. */
  #whyPassedOver({ target, realPath }: Item, notConfig: NotConfig): string | undefined {
    const { draft, request } = this;
    const found = notConfig.find(draft, target, realPath);
    if (found === undefined || this.entries.has(target) || request.paths.includes(target)) return undefined;
    const isFolder = draft.node(realPath).kind === "folder";
    if (isFolder && this.entries.keys().some((path) => isWithin(target, path))) return undefined;
    if (!found.isSecret) return found.what;
    const destination = request.destination(isFolder ? child(target, "any") : target, false);
    const isMeant = request.allowSecrets || ("entry" in destination && isEncrypted(destination.entry));
    return isMeant ? undefined : found.what;
  }

  #mayGoIn(item: Item): boolean {
    if (item.kind !== "unnamable" && this.#isTracked(item)) return false;
    const local = this.request.local.some((path) => isWithin(path, item.realPath));
    const objection = this.#objection(item) ??
      (local
        ? { message: `${item.target}: it belongs to this machine`, hint: "name it to take it in" }
        : undefined);
    if (objection) this.draft.notice({ ...objection, message: `left out ${objection.message}` });
    return objection === undefined;
  }

  #isTracked({ target, realPath, kind }: Item): boolean {
    const entry = this.entries.get(target);
    if (repoHolding(this.draft.context, realPath)) return true;
    if (entry !== undefined) return satisfies(this.draft, entry, realPath);
    const node = this.draft.node(realPath);
    return kind === "link" && node.kind === "link" &&
      !!repoHolding(this.draft.context, absolute(parent(realPath), node.to));
  }

  #objection({ target, realPath, kind }: Item): Notice | undefined {
    const { draft, request } = this;
    const because = (reason: string, hint: string): Notice => ({ message: `${target}: ${reason}`, hint });
    if (isWithin(draft.context.home, target)) {
      checkDepth(below(draft.context.home, target).split("/").length - 1, target);
    }
    if (kind === "unnamable") return because("its name is not UTF-8", "rename it");
    if (kind === "special") {
      return because("it is a socket, a FIFO or a device", "git can hold only files and links");
    }
    if (request.own.some((path) => isWithin(path, realPath))) {
      return because("it is one of dotfiler's own files", "each machine makes its own");
    }
    if (request.wanted.isSkipped?.(target)) {
      return because("this machine skips it", "dotfiler skip lists what it skips, and with --undo ends that");
    }
    const tracked = this.entries.get(target);
    const refusal = tracked ? whyNotTakeable(tracked) : this.#whyNotPlaced(target, kind === "folder");
    if (refusal) return because(refusal.message, refusal.hint!);
    if (kind === "folder" && draft.node(child(realPath, ".git")).kind !== "absent") {
      return because("it is a git checkout", "add it to the repo as a submodule");
    }
    const secret = kind === "file" && !request.allowSecrets &&
      whySecret(draft, this.entryFor(target), realPath);
    return secret && !request.isStoredFiltered(this.entryFor(target), realPath)
      ? because(secret, "use ingest --encrypt, or --allow-secrets to commit it as it is")
      : undefined;
  }

  /** Why the repo would not place a new file at `target`, if it would not. */
  #whyNotPlaced(target: Path, isFolder: boolean): Notice | undefined {
    const found = this.request.destination(target, isFolder);
    // A folder with no place of its own may still hold files that have one.
    if ("message" in found) {
      return isFolder && this.entries.keys().some((path) => isWithin(target, path)) ? undefined : found;
    }
    if (found.reserved) {
      return {
        message: `the name ${found.reserved} is reserved`,
        hint: "dotfiler never links a path with that name",
      };
    }
    if (found.excluded) {
      return { message: `it is excluded by ${describeRule(found.rule!)}`, hint: "a ! rule brings it back" };
    }
    const taken = !isFolder && this.draft.node(found.entry.source).kind !== "absent" &&
      !this.entries.keys().some((path) => isWithin(target, path));
    return taken
      ? {
        message: `the repo has ${found.entry.source} already, and does not place it here`,
        hint: "move that away first",
      }
      : undefined;
  }

  ownLink({ target, realPath }: Item): Notice {
    const message = `${target}: it is ${describeNode(this.draft.node(realPath))}`;
    return { message, hint: "name the real file, or the files inside a linked folder" };
  }

  /** Taking one file of another checkout is allowed, since it was named, but worth a word. */
  #insideCheckout({ target, realPath }: Item): undefined {
    const { draft } = this;
    const checkout = ancestors(realPath, draft.context.home).find((up) =>
      draft.node(child(up, ".git")).kind !== "absent"
    );
    if (checkout) draft.notice({ message: `${target} is inside the git checkout ${checkout}` });
  }

  entryFor(target: Path): Entry {
    return this.entries.get(target) ?? (this.request.destination(target, false) as Destination).entry;
  }
}
