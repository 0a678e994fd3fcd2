/** dotter's four hook scripts, which are templates too. */
import { literalPattern } from "../../../source/rules.ts";
import type { Disk } from "../../../system/disk.ts";
import { child } from "../../../system/path.ts";
import type { Description } from "../../description.ts";
import { isFile } from "../../shared/files.ts";
import { looksLikeTemplate, type TemplateChecker } from "./templates.ts";

export function carryHooks(disk: Disk, description: Description, checker: TemplateChecker): void {
  const { manifest, repo } = description;
  const templates: string[] = [];
  for (const [name, before] of [["pre_deploy", true], ["post_deploy", undefined]] as const) {
    const source = `.dotter/${name}.sh`;
    const file = child(repo, source);
    if (!isFile(disk, file)) continue;
    const problem = checker.problemInFile(file);
    if (problem) {
      description.omit(file, "this hook is not run", problem);
      continue;
    }
    (manifest.scripts ??= {})[name] = { source, run: "always", before };
    if (looksLikeTemplate(disk, file)) templates.push(literalPattern(source));
  }
  manifest.templates = templates;
  if (manifest.scripts) {
    description.notes.push(
      "dotter's deploy hooks run with every setup -u, update and sync. --no-hooks runs none.",
    );
  }
  for (const [name, hook] of [["pre_undeploy", "before_unlink"], ["post_undeploy", "after_unlink"]]) {
    const file = child(repo, `.dotter/${name}.sh`);
    if (isFile(disk, file)) {
      description.omit(file, "this hook is not run", `give its commands to hooks.${hook}`);
    }
  }
}
