import type { Reader } from "../reader.ts";

export const rcm: Reader = {
  name: "rcm",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
