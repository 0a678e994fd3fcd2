/** gopass. */
import { Failure } from "../../system/errors.ts";
import { otherFailure, runManager, type Vault, WHOLE_ENTRY } from "./vault.ts";

export const gopass: Vault = {
  prefix: "gopass:",
  example: "gopass:work/token",
  program: "gopass",
  installHint: "install gopass: https://www.gopass.pw",
  async read(name, field, options) {
    if (field !== undefined && field !== WHOLE_ENTRY) {
      throw new Failure(
        "dotfiler reads no single field from gopass",
        `leave the field out, or write #${WHOLE_ENTRY}`,
      );
    }
    // Under its `safecontent` setting, gopass would leave the password out of a whole entry.
    const flags = field ? ["--noparsing", "--unsafe"] : ["--password"];
    const result = await runManager("gopass", ["show", ...flags, "--", name], options);
    if (!result.ok) throw otherFailure("gopass", result);
    return field ? result.stdout : result.stdout.split(/\r?\n/)[0]!;
  },
};
