/** `deno task bench [NAME...]`. Needs stow, dotdrop, zsh, fish and GNU time. */
import { benchBigRuns } from "./big_runs.ts";
import { benchExternals } from "./externals.ts";
import { benchInstall } from "./install.ts";
import { benchLimits } from "./limits.ts";
import { benchLogin } from "./login.ts";
import { benchScale } from "./scale.ts";
import { benchSync } from "./sync.ts";
import { benchTemplates } from "./templates.ts";
import { benchUnpack } from "./unpack.ts";

const BENCHMARKS: Record<string, (scratch: string) => void | Promise<void>> = {
  unpack: benchUnpack,
  big: benchBigRuns,
  sync: benchSync,
  login: benchLogin,
  install: benchInstall,
  templates: benchTemplates,
  externals: benchExternals,
  limits: benchLimits,
  scale: benchScale,
};

for (const name of Deno.args.length > 0 ? Deno.args : Object.keys(BENCHMARKS)) {
  const benchmark = BENCHMARKS[name];
  if (benchmark === undefined) {
    throw new Error(`no benchmark "${name}"; there are ${Object.keys(BENCHMARKS).join(", ")}`);
  }
  const scratch = Deno.realPathSync(Deno.makeTempDirSync());
  try {
    await benchmark(scratch);
  } finally {
    Deno.removeSync(scratch, { recursive: true });
  }
}
