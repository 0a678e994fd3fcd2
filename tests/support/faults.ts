import { BIN } from "./machine.ts";

/** Architectures differ in which spellings of a system call they have. */
export const spellings = (call) =>
  [call, `${call}at`, `${call}at2`, `f${call}at`].map((name) => `?${name}`).join();

/** Runs dotfiler with a fault, such as `signal=KILL` or `error=ENOSPC`, at its nth system call of one kind. */
export function faultAt(m, call, nth, fault, args, { everyThread = false } = {}) {
  const calls = spellings(call);
  return m.exec("strace", [
    ...everyThread ? ["-f"] : [],
    "-o",
    "/dev/null",
    "-e",
    `trace=${calls}`,
    "-e",
    `inject=${calls}:${fault}:when=${nth}`,
    BIN,
    ...args,
  ]);
}
