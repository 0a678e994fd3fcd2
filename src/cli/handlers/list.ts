import type { Context } from "../../manage/context.ts";
import { formName } from "../../manage/display/form_name.ts";
import { readOnlyDraft } from "../../manage/drafts.ts";
import { asOnOtherMachine, listProfiles } from "../../manage/profiles.ts";
import { layoutsOf } from "../../manage/read_repos.ts";
import { listTracked } from "../../manage/tracked.ts";
import { Misuse } from "../../system/errors.ts";
import { RealDisk } from "../../system/real_disk.ts";
import type { Line } from "../../system/style.ts";
import type { Invocation } from "../invocation.ts";
import type { Output } from "../output.ts";

interface Listing {
  readonly rows: readonly { readonly json: object; readonly line: Line }[];
  readonly whenEmpty: string;
}

async function files(context: Context, out: Output, paths: readonly string[]): Promise<Listing> {
  const draft = readOnlyDraft(context);
  const rows = (await listTracked(context, draft, paths)).map((
    { target, source, form, external, package: name },
  ) => ({
    json: { path: target, form: formName({ form, external }), package: name ?? null, source },
    line: [
      ["cyan", formName({ form, external }).padEnd(out.isTerminal ? 8 : 0)],
      ` ${target}`,
      ["dim", name === undefined ? "" : ` (${name})`],
    ] as const,
  }));
  for (const notice of draft.plan().notices) out.warn(notice);
  return { rows, whenEmpty: "Nothing is tracked here. dotfiler setup -s offers your dotfiles." };
}

async function profiles(context: Context): Promise<Listing> {
  const rows = (await listProfiles(context)).map((profile) => ({
    json: profile,
    line: [profile.name, ["green", profile.active ? " (active)" : ""]] as const,
  }));
  return { rows, whenEmpty: "There are no profiles. They are declared in dotfiler.toml." };
}

async function packages(context: Context): Promise<Listing> {
  const all = (await layoutsOf(context, new RealDisk())).flatMap(({ packages }) => packages);
  const rows = all.map(({ name, tags, source, inactive }) => ({
    json: { name, active: inactive === undefined, reason: inactive ?? null, tags, source: source ?? null },
    line: [
      name,
      ["dim", tags.length > 0 ? ` [${tags.join(", ")}]` : ""],
      ["yellow", inactive === undefined ? "" : ` (not placed: ${inactive})`],
    ] as const,
  }));
  return { rows, whenEmpty: "There are no packages. They are declared in dotfiler.toml." };
}

export async function list(
  invocation: Invocation,
  paths: readonly string[],
  flags: { profiles?: true; packages?: true; json?: true },
): Promise<number> {
  if ([flags.profiles, flags.packages, paths.length > 0].filter(Boolean).length > 1) {
    throw new Misuse("list shows paths, profiles or packages, one kind at a time", "give one of them");
  }
  const { out } = invocation;
  const context = await asOnOtherMachine(invocation.context);
  const { rows, whenEmpty } =
    await (flags.profiles
      ? profiles(context)
      : flags.packages
      ? packages(context)
      : files(context, out, paths));
  if (flags.json) out.json(rows.map(({ json }) => json));
  else if (rows.length === 0) out.summary(whenEmpty);
  else for (const { line } of rows) out.line(...line);
  return 0;
}
