/** `setup`: its flags make one plan, in this order whatever order they were typed in. */
import type { Notice } from "../source/entry.ts";
import { componentsFolder, type Context } from "./context.ts";
import { planLoginHookFiles } from "./login_hook_files.ts";
import { type Planner, together } from "./planner.ts";
import { unpack } from "./unpack.ts";

export interface SetupRequest {
  /** Offer the dotfiles that are found in the home. */
  readonly setup?: boolean;
  readonly ingest?: readonly string[];
  readonly track?: readonly string[];
  readonly untrack?: readonly string[];
  readonly unpack?: readonly string[];
  readonly forceUnpack?: readonly string[];
  /** The components to unpack, if not all. */
  readonly component?: readonly string[];
  readonly bootstrapHook?: readonly string[];
  readonly allowSecrets?: boolean;
}

/** The name under which the dotfiles themselves count as a component. */
export const MAIN = "main";

/** The components that follow the plan: undefined for none, and empty for all. An unpack of some paths or packages has none. */
export function componentsToSetUp(context: Context, request: SetupRequest): readonly string[] | undefined {
  if (request.component) {
    const others = request.component.filter((name) => name !== MAIN);
    return others.length > 0 ? others : undefined;
  }
  const { packages, tags } = context.picked;
  const isWhole = (request.unpack ?? request.forceUnpack)?.length === 0 &&
    packages.length + tags.length === 0;
  return isWhole && context.home === context.machinePaths.userHome && componentsFolder(context)
    ? []
    : undefined;
}

export async function setup(
  context: Context,
  request: SetupRequest,
  passedOver: (notice: Notice) => void,
): Promise<Planner> {
  const { allowSecrets } = request;
  const planners: Planner[] = [];
  if (request.setup) {
    const { offer } = await import("./offer_dotfiles.ts");
    const { notingOfferedFolders } = await import("./whole_folders.ts");
    planners.push(notingOfferedFolders(context, offer(context, passedOver)));
  }
  if (request.ingest || request.track) {
    const { ingest } = await import("./ingest.ts");
    if (request.ingest) planners.push(ingest(context, request.ingest, { allowSecrets }));
    if (request.track) planners.push(ingest(context, request.track, { allowSecrets, link: false }));
  }
  if (request.untrack) planners.push((await import("./untrack.ts")).untrack(context, request.untrack));
  if (request.bootstrapHook) {
    planners.push(
      (await import("./link_component_hook.ts")).linkComponentHooks(context, request.bootstrapHook),
    );
  }
  if (request.component?.includes(MAIN) === false) return together(planners);
  if (request.unpack) planners.push(unpack(context, { paths: request.unpack, allowSecrets }));
  if (request.forceUnpack) {
    planners.push(unpack(context, { paths: request.forceUnpack, allowSecrets, force: true }));
  }
  if (request.unpack || request.forceUnpack) planners.push((draft) => planLoginHookFiles(context, draft));
  return together(planners);
}
