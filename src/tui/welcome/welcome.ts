/** What comes before the interface on a machine that has no repo. */
import { type Context, hasRepo } from "../../manage/context.ts";
import { Failure } from "../../system/errors.ts";
import type { Path } from "../../system/path.ts";
import { tildeFor } from "../../system/style.ts";
import { Canvas } from "../canvas.ts";
import { Cancelled, choose, noticeLines, tell } from "../dialogs.ts";
import { Quit, type Screen } from "../screen.ts";
import { askText } from "../text_input.ts";
import { withScreen } from "../with_screen.ts";
import { startRepo } from "./init.ts";
import { chooseFolder, moveIn } from "./migrate.ts";

const NEW = "Start a new repo (init)";
const CLONE = "Clone my repo from an address (init)";
const MIGRATE = "Move in from another tool, such as stow (migrate)";

async function firstRepo(screen: Screen, context: Context): Promise<Path | undefined> {
  screen.heading = () => [["bold", " Welcome to dotfiler."], ` There is no repo at ${context.repo} yet.`];
  // It is kept, so that a slip in it can be mended.
  let address = "";
  while (!hasRepo(context)) {
    const way = await choose(screen, "How do you want to start?", [NEW, CLONE, MIGRATE]);
    try {
      if (way === MIGRATE) return await moveIn(screen, context, await chooseFolder(screen, context));
      if (way === CLONE) {
        address = await askText(
          screen,
          "Clone from",
          "A git address, a folder, or USER/REPO on GitHub:",
          { start: address },
        );
      }
      await startRepo(screen, context, way === CLONE ? address : undefined);
    } catch (error) {
      if (error instanceof Failure) await tell(screen, "That did not work", noticeLines(error, "error"));
      else if (!(error instanceof Cancelled)) throw error;
      else if (!hasRepo(context)) screen.remark = ["Cancelled. Nothing was changed."];
      else await tell(screen, "Cancelled", [[`The repo stays at ${context.repo}. No file was placed.`]]);
    }
  }
  return context.repo;
}

/** The repo that there now is. Undefined if the user left without one. */
export async function welcome(context: Context, colour: boolean): Promise<Path | undefined> {
  const canvas = new Canvas(colour, tildeFor(context.machinePaths.userHome));
  try {
    return await withScreen(canvas, (screen) => firstRepo(screen, context));
  } catch (error) {
    if (error instanceof Cancelled || error instanceof Quit) return undefined;
    throw error;
  }
}
