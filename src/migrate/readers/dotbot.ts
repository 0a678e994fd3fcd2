import type { Reader } from "../reader.ts";

export const dotbot: Reader = {
  name: "dotbot",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
