import { compare, peakMegabytes, race, report, writeTree } from "./harness.ts";
import { fromEmpty, unpacking } from "./unpack.ts";

export function benchScale(scratch: string): void {
  writeTree(`${scratch}/l`, 100_000);
  writeTree(`${scratch}/s`, 10_000);
  const [large, small] = [
    unpacking(`${scratch}/l`, `${scratch}/large`),
    unpacking(`${scratch}/s`, `${scratch}/small`),
  ];
  compare("first unpack, 100000 files / 10000", ...race(3, [fromEmpty(large), fromEmpty(small)]), 12);
  compare("repeat unpack, 100000 files / 10000", ...race(3, [large, small]), 12);
  report("peak MB at 100000 files", Math.max(peakMegabytes(fromEmpty(large)), peakMegabytes(large)), 500);
}
