/** The manifest's packages by tag, switched on or off for this machine. */
import type { Context } from "../../manage/context.ts";
import { readOnlyDraft } from "../../manage/drafts.ts";
import { wantedIn } from "../../manage/read_repos.ts";
import { switchPackages } from "../../manage/switch_packages.ts";
import { manifestFile, type PackageInfo } from "../../source/layout.ts";
import type { Path } from "../../system/path.ts";
import type { Line } from "../../system/style.ts";
import { List, type Row } from "../list.ts";
import { type Binding, factsPane, type Pane, type View } from "../view.ts";

interface PackageRow extends Row {
  /** A tag's row has all of that tag's. */
  readonly members: readonly PackageInfo[];
  readonly isTag: boolean;
}

export class PackagesView implements View<PackageRow> {
  readonly name = "Packages";
  /** The selection holds the names of the packages to switch. */
  readonly list = new List<PackageRow>();
  readonly empty = [
    "This repo has no packages.",
    "",
    "A package is a part of the repo with its own target, tags and conditions.",
    "",
    "Press e to write one in dotfiler.toml.",
  ];
  #packages: readonly PackageInfo[] = [];
  #targets = new Map<string | undefined, Path[]>();

  readonly bindings: readonly Binding[] = [
    {
      keys: [" ", "enter"],
      hint: ["space", "toggle"],
      act: () => this.#toggle(this.list.current?.members ?? []),
    },
    {
      keys: ["a"],
      hint: ["a", "apply"],
      act: (context) => {
        const switched = this.#packages.filter(({ name }) => this.list.selected.has(name));
        if (switched.length === 0) return "Toggle a package or a tag with space first.";
        return {
          command: "gui: switch packages",
          planner: switchPackages(context, new Map(switched.map((info) => [info.name, this.#isOn(info)]))),
        };
      },
    },
  ];

  #isOn({ name, inactive }: PackageInfo): boolean {
    return !inactive !== this.list.selected.has(name);
  }

  #toggle(members: readonly PackageInfo[]): string | void {
    const free = members.filter(({ impossible }) => !impossible);
    if (free.length === 0) return members[0] && `${members[0].name} ${members[0].inactive}.`;
    const on = !free.every((info) => this.#isOn(info));
    for (const info of free) if (this.#isOn(info) !== on) this.list.toggle([info.name]);
  }

  #line(label: string, members: readonly PackageInfo[], isTag: boolean): Line {
    const on = members.filter((info) => this.#isOn(info)).length;
    const box = on === 0
      ? ["dim", "[ ] "] as const
      : ["green", on === members.length ? "[x] " : "[-] "] as const;
    const pending = !isTag && this.list.selected.has(members[0]!.name);
    const note = pending
      ? ["magenta", on ? "  to place" : "  to remove"] as const
      : ["dim", !isTag && members[0]!.impossible ? "  not for here" : ""] as const;
    return [isTag ? "" : "  ", box, isTag ? ["bold", label] : label, note];
  }

  title(): string {
    return "Packages by tag";
  }

  async load(context: Context): Promise<void> {
    const { layouts, entries } = await wantedIn(context, readOnlyDraft(context));
    const all = this.#packages = layouts.flatMap(({ packages }) => packages);
    this.#targets = new Map(
      [...Map.groupBy(entries, (entry) => entry.package)].map((
        [name, group],
      ) => [name, group.map(({ target }) => target)]),
    );
    const groups = [...new Set(all.flatMap(({ tags }) => tags))].sort().map((tag) =>
      [tag, all.filter(({ tags }) => tags.includes(tag))] as const
    );
    const row = (id: string, label: string, members: readonly PackageInfo[], isTag: boolean): PackageRow => ({
      id,
      members,
      isTag,
      line: () => this.#line(label, members, isTag),
    });
    this.list.show(
      [...groups, ["(no tag)", all.filter(({ tags }) => tags.length === 0)] as const].flatMap((
        [tag, members],
      ) =>
        members.length === 0 ? [] : [
          row(tag, tag, members, true),
          ...members.map((info) => row(`${tag}/${info.name}`, info.name, [info], false)),
        ]
      ),
    );
  }

  pane({ members, isTag }: PackageRow): Pane {
    const { name, source, tags, inactive } = members[0]!;
    const facts = factsPane(
      isTag
        ? { packages: members.map(({ name }) => name).join(", ") }
        : { package: name, source, tags: tags.join(", "), here: inactive ?? "placed" },
    );
    const targets = members.flatMap(({ name }) => this.#targets.get(name) ?? []).slice(0, 500);
    return { ...facts, lines: [...facts.lines, [], ...targets.map((target) => [target])] };
  }

  editable({ repo }: Context): string {
    return manifestFile(repo);
  }
}
