/** The hooks that `git commit` runs, for a commit that is made without it. */
import { Failure } from "../system/errors.ts";
import { isExecutable } from "../system/machine.ts";
import { absolute, child, type Path } from "../system/path.ts";
import { attach } from "../system/process.ts";
import type { Checkout } from "./checkout.ts";
import { git, gitEnv } from "./run.ts";

const NAMES = ["pre-commit", "prepare-commit-msg", "commit-msg", "post-commit"] as const;

export class CommitHooks {
  private constructor(
    private readonly checkout: Path,
    private readonly files: ReadonlyMap<typeof NAMES[number], Path>,
  ) {}

  static async of({ path, commonDir, config }: Checkout): Promise<CommitHooks> {
    const folder = config.get("core.hookspath") === undefined
      ? child(commonDir, "hooks")
      : absolute(path, (await git(path, ["rev-parse", "--git-path", "hooks"])).replace(/\n$/, ""));
    const files = NAMES.map((name) => [name, child(folder, name)] as const);
    return new CommitHooks(path, new Map(files.filter(([, file]) => isExecutable(file))));
  }

  /** Whether any of them has a say in the commit. */
  get anyBefore(): boolean {
    return this.files.keys().some((name) => name !== "post-commit");
  }

  /** As git does it: in the checkout, with no input, and with its output on standard error. */
  async #run(name: typeof NAMES[number], args: readonly string[], index?: Path): Promise<number> {
    const file = this.files.get(name);
    if (file === undefined) return 0;
    const env = gitEnv({ GIT_EDITOR: ":", ...index ? { GIT_INDEX_FILE: index } : {} });
    return await attach("sh", ["-c", '"$@" </dev/null >&2', "sh", file, ...args], {
      cwd: this.checkout,
      env,
    });
  }

  /** The hooks may edit the index and the message's file, or refuse. */
  async before(index: Path, messageFile: Path): Promise<void> {
    const calls = [["pre-commit"], ["prepare-commit-msg", messageFile, "message"], [
      "commit-msg",
      messageFile,
    ]] as const;
    for (const [name, ...args] of calls) {
      const code = await this.#run(name, args, index);
      if (code === 0) continue;
      throw new Failure(
        `git could not commit in ${this.checkout}: its ${name} hook exited with ${code}`,
        "mend what the hook reports, then run this again; your changes are kept",
      );
    }
  }

  async after(): Promise<void> {
    await this.#run("post-commit", []);
  }
}
