import type { Reader } from "../reader.ts";

export const dotFiler: Reader = {
  name: "dot-filer",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
