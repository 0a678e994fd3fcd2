import type { Reader } from "../reader.ts";

export const stow: Reader = {
  name: "stow",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
