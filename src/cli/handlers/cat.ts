import { wantedContents } from "../../manage/cat.ts";
import { asOnOtherMachine } from "../../manage/profiles.ts";
import { chunks } from "../../system/bytes.ts";
import { failure } from "../../system/errors.ts";
import type { Invocation } from "../invocation.ts";

export async function cat(
  { context, out }: Invocation,
  paths: readonly string[],
  flags: { secrets?: true },
): Promise<number> {
  const contents = await wantedContents(await asOnOtherMachine(context), paths, {
    secrets: flags.secrets ?? out.isTerminal,
  });
  for (const [index, content] of contents.entries()) {
    try {
      for (const chunk of chunks(content)) out.rawBytes(chunk);
    } catch (error) {
      throw failure(`read the repo's file for ${paths[index]}`, error);
    }
  }
  return 0;
}
