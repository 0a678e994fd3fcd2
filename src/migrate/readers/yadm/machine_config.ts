/** What `yadm config local.class` and the like have set on this machine. yadm keeps that in its git folder. */
import { ownSettingsOf } from "../../../git/git_folder.ts";
import { FACTS, Facts, varFor } from "../../../source/naming/yadm/facts.ts";
import type { Path } from "../../../system/path.ts";
import type { Description } from "../../description.ts";

export function carryLocalSettings(description: Description, gitFolder: Path): void {
  const settings = ownSettingsOf(gitFolder);
  for (const fact of FACTS) {
    const values = settings.all(`local.${fact.replace("_", "-")}`).map((value) => description.text(value));
    if (values.length === 0) continue;
    const value = fact === "class" && values.length > 1 ? values : values.at(-1)!;
    description.config.push([["vars", varFor(fact)], value]);
  }
}

/** As this machine will have them, once its config is written. */
export function factsOf({ config }: Description): Facts {
  const vars = new Map(config.map(([keys, value]) => [keys.at(-1)!, value]));
  return new Facts({ names: [...vars.keys()], get: (name) => vars.get(name) });
}
