/** From a planned home, whose links lead into the repos, to members that need no repo. */
import { relative } from "@std/path";
import type { Draft } from "../../plan/draft.ts";
import { repoHolding } from "../../plan/location.ts";
import { type Entry, isBareLink } from "../../source/entry.ts";
import { reservedName } from "../../source/rules.ts";
import { walk } from "../../source/walk.ts";
import { ABSENT, type Node, tryFollow } from "../../system/disk.ts";
import { checkCount } from "../../system/limits.ts";
import { baseName, below, child, isWithin, parent, type Path, rebase } from "../../system/path.ts";
import type { Context } from "../context.ts";
import { EMPTY_HOME } from "./empty_home.ts";
import type { LeftOut, Member } from "./member.ts";

/** A link of the user's own: one that is kept in a repo, or one of the manifest's `[links]`. */
interface OwnLink {
  readonly target: Path;
  readonly text: string;
  /** The folder that a relative text starts from. */
  readonly folder: Path;
}

export class RealFiles {
  readonly members: Member[] = [];
  readonly leftOut: LeftOut[] = [];
  /** For a file or a folder of a repo, the first target that has it as it is. */
  readonly #copies = new Map<Path, Path>();
  readonly #links: OwnLink[] = [];

  /** `entries` has those that the draft has placed, by their target. */
  constructor(
    private readonly context: Context,
    private readonly draft: Draft,
    entries: ReadonlyMap<Path, Entry>,
  ) {
    walk(draft, EMPTY_HOME, (planned) => {
      const target = rebase(planned, EMPTY_HOME, context.home);
      const [node, entry] = [draft.node(planned), entries.get(target)];
      if (node.kind !== "link") this.#add(planned, target);
      else if (isBareLink(entry!)) this.#links.push({ target, text: node.to, folder: parent(target) });
      else this.#copy(entry!.source, target);
      return true;
    });
    // Links come last, when it is known what they can lead to. One that becomes a folder may add more of them.
    for (const link of this.#links) this.#resolve(link);
  }

  #add(path: Path, target: Path): void {
    const [node, name] = [this.draft.node(path), below(this.context.home, target)];
    checkCount(this.members.length + 1, this.context.repo);
    if (node.kind === "folder") this.members.push({ kind: "folder", name, mode: node.mode });
    else if (node.kind === "link") this.#links.push({ target, text: node.to, folder: parent(path) });
    else if (node.kind === "file") {
      this.members.push({
        kind: "file",
        name,
        mode: node.mode,
        size: node.size,
        content: this.draft.content(path),
      });
    } else {this.leftOut.push({
        target,
        reason: "it is not a file, a folder or a link",
        hint: "remove it from the repo",
      });}
  }

  /** Adds a source, with all that is in it. */
  #copy(source: Path, target: Path): void {
    const addOne = (path: Path): void => {
      this.#copies.getOrInsert(path, rebase(path, source, target));
      this.#add(path, rebase(path, source, target));
    };
    addOne(source);
    if (this.draft.node(source).kind !== "folder") return;
    walk(this.draft, source, (path, kind) => {
      if (reservedName(`./${baseName(path)}`) || path === this.context.stateFolder) return false;
      if (kind !== "unnamable") addOne(path);
      else {
        const reason = "its name is not UTF-8";
        this.leftOut.push({ target: rebase(path, source, target), reason, hint: "rename it in the repo" });
      }
      return true;
    });
  }

  /**
   * Where a link leads by way of the repos' own links. Any other link is this machine's affair, unless it is only
   * another name for the home or a repo.
   */
  #destination({ folder, text }: OwnLink): Path | undefined {
    const { context, draft } = this;
    const node = (path: Path): Node => {
      const counts = repoHolding(context, path) ||
        (draft.node(path).kind === "link" &&
          [context.home, ...context.repos].includes(tryFollow(draft, path)!));
      return counts ? draft.node(path) : ABSENT;
    };
    return tryFollow({ node }, (text.startsWith("/") ? text : `${folder}/${text}`) as Path);
  }

  #resolve(link: OwnLink): void {
    const { context, draft } = this;
    const { target, text } = link;
    const linkTo = (to: string): void =>
      void this.members.push({ kind: "link", name: below(context.home, target), to });
    // The home has another path where the archive is unpacked.
    const linkInHome = (path: Path): void => linkTo(relative(parent(target), path) || ".");

    const destination = this.#destination(link);
    if (destination === undefined) return linkTo(text);
    const repo = repoHolding(context, destination);
    if (repo === undefined) {
      if (isWithin(context.home, destination)) return linkInHome(destination);
      return linkTo(text.startsWith("/") || link.folder === parent(target) ? text : destination);
    }
    const copy = this.#copies.get(destination);
    if (copy !== undefined) return linkInHome(copy);
    if (draft.node(destination).kind === "absent") {
      return isWithin(context.home, text as Path) ? linkInHome(text as Path) : linkTo(text);
    }
    if (destination !== repo && !isWithin(child(repo, ".git"), destination)) {
      return this.#copy(destination, target);
    }
    this.leftOut.push({
      target,
      reason: "it is a link to the repo itself",
      hint: "dotfiler init clones the repo there",
    });
  }
}
