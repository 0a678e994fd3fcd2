import type { Reader } from "../reader.ts";

export const dartgun: Reader = {
  name: "dartgun",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
