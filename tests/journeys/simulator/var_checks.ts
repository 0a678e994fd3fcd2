// What must hold for the shared vars, and for an edit to a var's value in a rendered file.
import { Broken } from "./broken.ts";
import { isTagged, tagOf } from "./templates.ts";
import { targetOf } from "./text.ts";
import { valueIn, VARS } from "./values.ts";

/** The rendered files that hold `text`. One that is no longer tracked counts too. */
function holdersOf(m, text) {
  const names = [...Deno.readDirSync(m.home)].map(({ name }) => name);
  return names.filter((name) => isTagged(name) && m.canRead(name) && m.read(name).includes(text));
}

export function checkValuesWait(m) {
  for (const { text, owed } of m.world.values.waitingOn(m.name)) {
    if (m.manifest.includes(text)) throw new Broken("a var changes only with a yes", `${m.name}: ${text}`);
    if (owed && holdersOf(m, text).length === 0) {
      throw new Broken("an edit to a var's value stays in its file", `${m.name}: ${text}`);
    }
  }
}

/** What `line` has to say, if it succeeds, about the values that wait. Call it before the line is run. */
export function namingsDue(m, line) {
  // After a kill, the rollback may move the template's lines first.
  if (!/^dotfiler \w+ --changed/.test(line) || line.includes(" -y") || m.wasKilled) return [];
  return m.world.values.waitingOn(m.name).filter(({ owed }) => owed).flatMap(({ name, text }) =>
    m.sources().filter((source) => holdersOf(m, text).includes(targetOf(source))).map((source) => {
      const lines = Deno.readTextFileSync(`${m.repo}/${source}`).split("\n");
      const number = 1 + lines.findIndex((line) => line.includes(tagOf(name)));
      return [`left out ${m.at(targetOf(source))}: `, `${name} (${m.repo}/${source}:${number})`];
    })
  );
}

export function checkNamed(due, { err }) {
  const missing = due.find((parts) =>
    !err.split("\n").some((line) => parts.every((part) => line.includes(part)))
  );
  if (missing) {
    throw new Broken("an edit that is left is named with file and line", `${missing.join("... ")}\n${err}`);
  }
}

/** One that was never taken stays where it is when its file stops being tracked. It is not lost. */
function staysInItsHome(world, { text, writer }) {
  if (!writer) return false;
  const m = world.computer(writer);
  const tracked = m.sources().map(targetOf);
  return holdersOf(m, text).some((target) => !tracked.includes(target));
}

export function checkValuesArrived(world, clone) {
  const lost = world.values.owed.find((value) =>
    !clone.manifest.includes(value.text) && !staysInItsHome(world, value)
  );
  if (lost) throw new Broken("no value of a var is lost", lost.text);
}

export function checkValuesRendered(m, source) {
  for (const name of VARS) {
    const [shown, set] = [valueIn(m.read(targetOf(source)), name), valueIn(m.manifest, name)];
    if (shown !== set) {
      throw new Broken("a var's value reaches every home", `${m.name}: ${source} gives ${shown}, not ${set}`);
    }
  }
}
