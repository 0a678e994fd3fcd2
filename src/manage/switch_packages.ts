import { editTomlTable } from "../system/toml_edit.ts";
import { editConfig } from "./edit_config_file.ts";
import type { Context } from "./context.ts";
import type { Planner } from "./planner.ts";
import { unpack } from "./unpack.ts";

/** Notes this machine's word on some packages in its config, and places or removes just those. */
export function switchPackages(context: Context, switches: ReadonlyMap<string, boolean>): Planner {
  return (draft) => {
    const config = editConfig(
      context,
      draft,
      "packages",
      (text) => editTomlTable(text, ["packages"], switches),
    );
    return unpack({ ...context, config, picked: { packages: [...switches.keys()], tags: [] } })(draft);
  };
}
