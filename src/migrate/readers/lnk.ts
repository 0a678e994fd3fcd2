import type { Reader } from "../reader.ts";

export const lnk: Reader = {
  name: "lnk",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
