import { BIN } from "./machine.ts";

/** Runs dotfiler with a fault, such as `signal=KILL` or `error=ENOSPC`, at its nth system call of one kind. */
export function faultAt(m, call, nth, fault, args) {
  // Architectures differ in which spellings of a call they have.
  const calls = [call, `${call}at`, `${call}at2`, `f${call}at`].map((name) => `?${name}`).join(",");
  return m.exec("strace", [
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
