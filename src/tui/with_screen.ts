/** The whole screen for one short task. */
import { handleSignals, stop } from "../system/signals.ts";
import type { Canvas } from "./canvas.ts";
import { Screen } from "./screen.ts";
import { Terminal } from "./terminal.ts";

/** However `task` ends, the terminal and its signals are left as they were found. */
export async function withScreen<T>(canvas: Canvas, task: (screen: Screen) => Promise<T>): Promise<T> {
  const terminal = new Terminal();
  const screen = new Screen(terminal, canvas);
  using cleanUp = new DisposableStack();
  const listen = (signal: Deno.Signal, listener: () => void): void => {
    Deno.addSignalListener(signal, listener);
    cleanUp.defer(() => Deno.removeSignalListener(signal, listener));
  };
  listen("SIGWINCH", () => screen.draw({ all: true }));
  // Suspending would leave the shell on our screen.
  listen("SIGTSTP", () => {});
  cleanUp.use(handleSignals((signal) => {
    // Ctrl-C is meant for the program that has the terminal, and we clean up after that has failed.
    if (signal !== "SIGINT" || !terminal.lent) stop(signal);
  }));
  cleanUp.defer(() => terminal.leave());
  terminal.enter();
  return await task(screen);
}
