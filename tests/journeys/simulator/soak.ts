// `deno task soak`: plays many sequences, and goes on after a failure.
import { parseArgs } from "@std/cli/parse-args";

const USAGE = `deno task soak [--first 1] [--count 300] [--lanes 2] [--no-shrink]
deno task soak --seed N [--steps 3,7,12] [--keep FOLDER] [--no-shrink]

--seed plays one sequence and prints its story. With --steps it plays only those, and does not shrink.
--keep copies the machines, as they ended, to FOLDER. DOTFILER_BIN names another program to test.`;

const flags = parseArgs(Deno.args, {
  string: ["first", "count", "lanes", "seed", "steps", "keep"],
  boolean: ["shrink"],
  negatable: ["shrink"],
  default: { first: "1", count: "300", lanes: "2", shrink: true },
  unknown() {
    console.error(USAGE);
    Deno.exit(2);
  },
});
const seeds = flags.seed
  ? [Number(flags.seed)]
  : Array.from({ length: Number(flags.count) }, (_, index) => Number(flags.first) + index);
const options = {
  only: flags.steps?.split(",").map(Number),
  shrinking: flags.shrink && !flags.steps,
  keepIn: flags.keep,
};

const waiting = [...seeds];
const failures = [];
const secondsSince = (start) => ((performance.now() - start) / 1000).toFixed(1);

async function runLane() {
  const worker = new Worker(new URL("lane.ts", import.meta.url), { type: "module" });
  while (waiting.length > 0) {
    const [seed, start] = [waiting.shift(), performance.now()];
    const { broken, report } = await new Promise((resolve) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.postMessage({ seed, options });
    });
    console.log(`seed ${seed}: ${broken ? "FAILED" : "ok"} (${secondsSince(start)} s)`);
    if (broken || flags.seed) console.log(`\n${report}\n`);
    if (broken) failures.push({ seed, broken });
  }
  worker.terminate();
}

await Promise.all(Array.from({ length: Math.min(Number(flags.lanes), seeds.length) }, runLane));
console.log(`${seeds.length - failures.length} of ${seeds.length} held, in ${secondsSince(0)} s`);
for (const [promise, group] of Map.groupBy(failures, ({ broken }) => broken)) {
  console.log(`  not that ${promise}: ${group.map(({ seed }) => seed).join(", ")}`);
}
Deno.exit(failures.length > 0 ? 1 : 0);
