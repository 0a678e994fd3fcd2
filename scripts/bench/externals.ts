import { compare, race, run, writeTree } from "./harness.ts";
import { unpacking } from "./unpack.ts";

/** The same 2,000 files, once as a cached external and once as links into a repo that has a manifest too. */
export function benchExternals(scratch: string): void {
  const [own, fetching] = [`${scratch}/own`, `${scratch}/fetching`];
  writeTree(own, 2000);
  run({ home: scratch, command: ["tar", "-czf", "files.tar.gz", "-C", `${own}/.config`, "."] });
  Deno.writeTextFileSync(`${own}/dotfiler.toml`, "version = 1\n");
  Deno.mkdirSync(fetching);
  Deno.writeTextFileSync(
    `${fetching}/dotfiler.toml`,
    `externals."~/.config".url = "file://${scratch}/files.tar.gz"\n`,
  );
  const contenders = [unpacking(fetching, `${scratch}/a`), unpacking(own, `${scratch}/b`)] as const;
  contenders.forEach(run);
  Deno.removeSync(`${scratch}/files.tar.gz`);
  compare("repeat unpack of 2000 files, external / in the repo", ...race(15, contenders), 1.5);
}
