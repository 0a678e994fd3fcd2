import type { Reader } from "../reader.ts";

export const dotfilesLinker: Reader = {
  name: "dotfileslinker",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
