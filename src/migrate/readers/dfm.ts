import type { Reader } from "../reader.ts";

export const dfm: Reader = {
  name: "dfm",
  looksFor: "nothing yet",
  detect: () => undefined,
  read() {
    throw new Error("this reader is not written yet");
  },
};
