import { answerHelperCall } from "../../install/helper_call.ts";
import type { Invocation } from "../invocation.ts";
import { jobOptions } from "../print_install.ts";

/** Called by the helpers of a shell module. Its output goes to that module's log. */
export async function helper(
  invocation: Invocation,
  manager: string,
  names: readonly string[],
): Promise<number> {
  await answerHelperCall(invocation.context, jobOptions(invocation, ""), manager, names);
  return 0;
}
