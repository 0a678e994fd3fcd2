import type { Reader } from "../reader.ts";

export const dotm: Reader = {
  name: "dotm",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
