import type { Reader } from "../reader.ts";

export const dotdrop: Reader = {
  name: "dotdrop",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
