import { onStop } from "./signals.ts";
import { startTimer } from "./timer.ts";

/** Between asking a group to end, which lets git clear its lock files, and making it. */
const GRACE_MS = 200;

/** Ends a process group that we started: at a deadline, or when we are told to stop ourselves. */
export class Watch {
  expired = false;
  /** Settles once the group has been killed, even if something that escaped it still holds its pipes. */
  readonly abandoned: Promise<[undefined]>;
  #timer?: Disposable;
  readonly #onStop = onStop(() => this.#signal("SIGTERM"));

  constructor(private readonly group: number, deadline: number) {
    this.abandoned = new Promise((resolve) => {
      this.#timer = startTimer(deadline - Date.now(), () => {
        this.expired = true;
        this.#signal("SIGTERM");
        this.#timer = startTimer(GRACE_MS, () => resolve([undefined]));
      });
    });
  }

  #signal(signal: Deno.Signal): void {
    try {
      Deno.kill(-this.group, signal);
    } catch {
      // It has ended already.
    }
  }

  [Symbol.dispose](): void {
    this.#timer?.[Symbol.dispose]();
    if (this.expired) this.#signal("SIGKILL");
    this.#onStop[Symbol.dispose]();
  }
}
