// What must hold after every step.
import { snapshot } from "../../support/machine.ts";
import { checkOwnTextsStay } from "./apps.ts";
import { Broken } from "./broken.ts";
import { checkTagsKept } from "./templates.ts";
import { tokensIn } from "./text.ts";
import { checkValuesWait } from "./var_checks.ts";

/** The paths at which two snapshots differ. */
export function differences(before, after) {
  return Object.keys({ ...before, ...after }).filter((path) => before[path] !== after[path]);
}

function checkNoMarkers(m) {
  for (const [path, seen] of Object.entries(snapshot(m.home))) {
    if (/(<{7}|>{7}) /.test(seen)) {
      throw new Broken("no conflict marker is in a file", `${m.name}: ~/${path}`);
    }
  }
}

export function checkFiles(m) {
  checkNoMarkers(m);
  checkOwnTextsStay(m);
  checkTagsKept(m);
  checkValuesWait(m);
}

export function checkNothingLeaked(world) {
  const objects = world.remoteObjects();
  const published = new Set(tokensIn(objects));
  const secret = world.lines.secrets.find(({ token }) => published.has(token));
  if (secret) throw new Broken("no secret is on the remote in plain text", secret.token);
  for (const [text, what] of world.forbidden) {
    if (objects.includes(text)) throw new Broken(`no ${what} is on the remote`, text.replace("\0", ""));
  }
}

/** What a refusal that says "nothing was changed" must leave alone. */
export function visibleState(m) {
  return { ...snapshot(m.home), index: m.git("ls-files", "--stage"), HEAD: m.git("rev-parse", "HEAD") };
}

export function checkUnchanged(m, before, { err }) {
  const changed = differences(before, visibleState(m));
  if (changed.length > 0) throw new Broken("a refusal changes nothing", `${changed.join(", ")}\n${err}`);
}
