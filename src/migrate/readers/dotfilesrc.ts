import type { Reader } from "../reader.ts";

export const dotfilesrc: Reader = {
  name: "dotfilesrc",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
