/** Making thousands of links is mostly the kernel's time, so a second thread takes a share. */
import type { Put, Step } from "../plan/plan.ts";
import { failure } from "../system/errors.ts";
import { isWorkingForUser } from "../system/owner.ts";

/** Below this, starting a thread costs more than it saves. */
const WORTH_A_THREAD = 3000;

/** Steps of this kind depend only on the folders above them, so they can run in any order after those. */
export function isNewLink(step: Step): boolean {
  return step.kind === "put" && step.before.kind === "absent" && step.after.kind === "link";
}

/** The items in order: each by itself, but for long stretches of new links. */
export function* inStretches<Item extends { step: Step }>(
  items: readonly Item[],
): Generator<readonly Item[]> {
  for (let start = 0, end = 0; start < items.length; start = end) {
    // Capped, so that progress can be shown between stretches.
    while (end < items.length && end - start < 8 * WORTH_A_THREAD && isNewLink(items[end]!.step)) end++;
    end = Math.max(end, start + 1);
    if (end - start >= WORTH_A_THREAD) yield items.slice(start, end);
    else for (let i = start; i < end; i++) yield [items[i]!];
  }
}

/** Starts the second thread, if these steps have enough for it to do. It could not give its links to another user. */
export function linkMakerFor(steps: readonly Step[]): LinkMaker | undefined {
  const isWorthIt = steps.length >= WORTH_A_THREAD && steps.filter(isNewLink).length >= WORTH_A_THREAD;
  return isWorthIt && !isWorkingForUser() ? new LinkMaker() : undefined;
}

/** Claims batches of `[text, path, text, path…]` until none is left. Runs in both threads, so it uses no outer name. */
function drain(
  links: readonly string[],
  claimed: Int32Array,
): { path: string; code?: string; message: string } | undefined {
  const batch = 200;
  for (let start; (start = Atomics.add(claimed, 0, batch)) < links.length;) {
    for (let i = start; i < Math.min(start + batch, links.length); i += 2) {
      try {
        Deno.symlinkSync(links[i]!, links[i + 1]!);
      } catch (error) {
        Atomics.store(claimed, 0, links.length);
        return {
          path: links[i + 1]!,
          code: (error as { code?: string }).code,
          message: (error as Error).message,
        };
      }
    }
  }
  return undefined;
}

const WORKER = `onmessage = ({ data }) => postMessage((${drain})(data.links.split("\\0"), data.claimed));`;

/** A second thread. If it cannot start, the first one simply claims every batch. */
export class LinkMaker {
  readonly #worker = new Worker(`data:text/javascript,${encodeURIComponent(WORKER)}`, { type: "module" });
  readonly #broken = new Promise<undefined>((resolve) => {
    this.#worker.onerror = (event) => resolve(void event.preventDefault());
  });

  /** When this returns or throws, neither thread is still writing. */
  async make(steps: readonly Put[], meanwhile: () => void): Promise<void> {
    const links: string[] = [];
    for (const { path, after } of steps) if (after.kind === "link") links.push(after.to, path);
    const claimed = new Int32Array(new SharedArrayBuffer(4));
    const answered = new Promise<ReturnType<typeof drain>>((resolve) =>
      this.#worker.onmessage = ({ data }) => resolve(data)
    );
    this.#worker.postMessage({ links: links.join("\0"), claimed });
    let problem: ReturnType<typeof drain>;
    try {
      meanwhile();
      problem = drain(links, claimed);
    } finally {
      problem = await Promise.race([answered, this.#broken]) ?? problem;
    }
    if (problem) throw failure(`change ${problem.path}`, Object.assign(new Error(problem.message), problem));
  }

  [Symbol.dispose](): void {
    this.#worker.terminate();
  }
}
