import type { Reader } from "../reader.ts";

export const dotfilerJs: Reader = {
  name: "dotfiler-js",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
