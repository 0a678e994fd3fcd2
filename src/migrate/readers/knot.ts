import type { Reader } from "../reader.ts";

export const knot: Reader = {
  name: "knot",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
