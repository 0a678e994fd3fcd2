/** Puts the offers among some questions as one checklist, where the terminal can show one. */
import { isOffer } from "../manage/offer_dotfiles.ts";
import type { Choice, Question } from "../plan/plan.ts";
import { Canvas } from "../tui/canvas.ts";
import { checklist } from "../tui/checklist.ts";
import { isTooSmall } from "../tui/screen.ts";
import { terminalSize } from "../tui/terminal.ts";
import type { Output } from "./output.ts";

/** It leaves unanswered what it has not asked. Undefined if the user quit. */
export async function askOffers(
  out: Output,
  questions: readonly Question[],
): Promise<Map<Question, Choice> | undefined> {
  const isDumb = (Deno.env.get("TERM") || "dumb") === "dumb";
  if (!out.isTerminal || isDumb || isTooSmall(terminalSize())) return new Map();
  const offers = questions.filter(isOffer);
  out.flush();
  const ticked = await checklist(new Canvas(out.useColour, out.tilde), offers);
  return ticked && new Map(offers.map((offer) => [offer, ticked.has(offer.path) ? "take" : "keep"]));
}
