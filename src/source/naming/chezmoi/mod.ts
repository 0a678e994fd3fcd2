import type { Naming, NamingContext } from "../naming.ts";

export function load(): Promise<(context: NamingContext) => Naming> {
  throw new Error("not yet");
}
