import type { Reader } from "../reader.ts";

export const homeDir: Reader = {
  name: "home-dir",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
