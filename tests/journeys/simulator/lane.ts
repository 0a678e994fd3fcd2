// A worker of the soak: it plays each seed that it is sent. Playing blocks, so each lane is a thread.
import { simulate } from "./runner.ts";

self.onmessage = async ({ data: { seed, options } }) => self.postMessage(await simulate(seed, options));
