/** Ctrl-C, a closed terminal and `kill`: the signals that ask us to stop. */
import { sleep } from "./timer.ts";

const NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 } as const;
export type StopSignal = keyof typeof NUMBERS;

const cleanUps = new Set<() => void>();
const handlers: ((signal: StopSignal) => void)[] = [];
let isListening = false;

/** Cleans up, and exits as a program does that this signal has ended. */
export function stop(signal: StopSignal): never {
  for (const cleanUp of [...cleanUps].reverse()) {
    try {
      cleanUp();
    } catch {
      // The others must still run.
    }
  }
  Deno.exit(128 + NUMBERS[signal]);
}

/** The listeners are never taken away: a signal that has arrived and not been heard yet would go with them. */
function listen(): void {
  if (isListening) return;
  isListening = true;
  for (const signal of Object.keys(NUMBERS) as StopSignal[]) {
    Deno.addSignalListener(signal, () => (handlers.at(-1) ?? stop)(signal));
  }
}

/** Runs `cleanUp` if a signal stops us before the end of the `using` block. */
export function onStop(cleanUp: () => void): Disposable {
  listen();
  cleanUps.add(cleanUp);
  return { [Symbol.dispose]: () => void cleanUps.delete(cleanUp) };
}

/** Until the end of the `using` block, a signal goes to `handler` and does not stop us. */
export function handleSignals(handler: (signal: StopSignal) => void): Disposable {
  listen();
  handlers.push(handler);
  return { [Symbol.dispose]: () => void handlers.splice(handlers.lastIndexOf(handler), 1) };
}

/** Runs `work` to its end even if Ctrl-C is pressed or the terminal closes. */
export async function uninterrupted<T>(work: () => Promise<T>): Promise<T> {
  // A signal that came while we were busy is heard only now, and must stop us before the work starts.
  if (isListening) await sleep(0);
  using _held = handleSignals(() => {});
  return await work();
}
