import type { Reader } from "../reader.ts";

export const dotctl: Reader = {
  name: "dotctl",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
