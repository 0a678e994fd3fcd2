/** Times whole processes. Rivals take turns, round by round, so that a noisy machine treats them alike. */

export const LAUNCHER = Deno.env.get("DOTFILER_BIN") ?? Deno.realPathSync("dotfiler");

export interface Contender {
  readonly command: readonly string[];
  readonly home: string;
  readonly env?: Record<string, string>;
  /** 0 unless given. */
  readonly exitCode?: number;
  /** Runs before each round, off the clock. */
  readonly prepare?: () => void;
}

export function run({ command, home, env, exitCode = 0 }: Contender): string {
  const [program, ...args] = command;
  const whole = {
    HOME: home,
    PATH: Deno.env.get("PATH")!,
    LANG: "C.UTF-8",
    DOTFILER_UPDATE_CHECK_SELF: "false",
    ...env,
  };
  const options = { args, cwd: home, env: whole, clearEnv: true, stdin: "null", stdout: "null" } as const;
  const { code, stderr } = new Deno.Command(program!, options).outputSync();
  const text = new TextDecoder().decode(stderr);
  if (code !== exitCode) throw new Error(`${command.join(" ")} exited with ${code}: ${text}`);
  return text;
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

/** Each contender's median in ms, after one round to warm up. */
export function race<const All extends readonly Contender[]>(
  rounds: number,
  contenders: All,
): { [K in keyof All]: number } {
  const times = contenders.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    contenders.forEach((contender, index) => {
      contender.prepare?.();
      const start = performance.now();
      run(contender);
      if (round > 0) times[index]!.push(performance.now() - start);
    });
  }
  return times.map(median) as { [K in keyof All]: number };
}

export function peakMegabytes(contender: Contender): number {
  contender.prepare?.();
  const report = run({ ...contender, command: ["/usr/bin/time", "-f", "%M", ...contender.command] });
  return Number(report.trim().split("\n").at(-1)) * 1024 / 1e6;
}

/** Prints a figure beside its limit. One that is over makes the benchmark exit 1. */
export function report(name: string, value: number, limit: number, detail = ""): void {
  if (value > limit) Deno.exitCode = 1;
  const verdict = limit === Infinity ? "" : `${value > limit ? "OVER" : "ok  "} (limit ${limit})`;
  console.log(`${name.padEnd(52)} ${value.toFixed(2).padStart(7)}  ${verdict.padEnd(17)} ${detail}`);
}

export function compare(name: string, ours: number, theirs: number, limit: number): void {
  report(name, ours / theirs, limit, `${ours.toFixed(0)} ms against ${theirs.toFixed(0)} ms`);
}

let retired = 0;

/** The old folder is set aside, not deleted: after a mass deletion ext4 is slow to hand out inodes, to anyone. */
export function emptyFolder(path: string): void {
  Deno.mkdirSync(path, { recursive: true });
  Deno.renameSync(path, `${path}.${++retired}`);
  Deno.mkdirSync(path);
}

/** A tree like a real config: twenty files a folder, three folders deep. */
export function writeTree(
  top: string,
  files: number,
  make = (index: number) => [`file${index}.conf`, `setting = ${index}\n`],
): void {
  for (let index = 0; index < files; index++) {
    const folder = `${top}/.config/app${Math.floor(index / 200)}/part${Math.floor(index / 20) % 10}`;
    if (index % 20 === 0) Deno.mkdirSync(folder, { recursive: true });
    const [name, text] = make(index);
    Deno.writeTextFileSync(`${folder}/${name}`, text!);
  }
}
