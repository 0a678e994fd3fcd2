/** `names = "yadm"`: the repo mirrors the home, but for the alternates, whose names have `##`. */
import { Failure } from "../../../system/errors.ts";
import { absolute, baseName, below, child, isWithin, parent, type Path } from "../../../system/path.ts";
import type { Naming, NamingContext, NewFile, Traits } from "../naming.ts";
import { Alternates } from "./alternates.ts";
import { dialectFor, whyNotRendered } from "./dialects.ts";
import { Facts } from "./facts.ts";
import { hasAlternate, isAlternate, OWN_FIELD, parseAlternate, plainPath } from "./names.ts";

const PRIVATE_FOLDERS = [".ssh", ".gnupg"];

/**
 * A secret is `NAME##dotfiler,CONDITIONS,e.age`. yadm does not know the first field, and so passes the file over. It
 * would otherwise put a link to the ciphertext in the place of that machine's own file.
 */
const SECRET_START = `##${OWN_FIELD},`;
const SECRET_ENDING = ",e.age";

function isSecret(name: string): boolean {
  return name.includes(SECRET_START) && name.endsWith(SECRET_ENDING);
}

function nameFor(present: string, { isTemplate, isEncrypted }: NewFile): string {
  let name = isSecret(present)
    ? present.slice(0, -SECRET_ENDING.length).replace(SECRET_START, "##")
    : present;
  if (isTemplate && !isAlternate(name)) name += "##template";
  else if (isTemplate && !parseAlternate(name).template) name += ",template";
  if (!isEncrypted && !isSecret(present)) return name;
  return (isAlternate(name) ? name : `${name}##default`).replace(/(?<=.)##/s, SECRET_START) + SECRET_ENDING;
}

export function yadmNaming({ disk, root, home, vars }: NamingContext): Naming {
  const facts = new Facts(vars);
  const alternates = new Alternates(disk, root, facts);
  const targetOf = (source: Path): string => plainPath(below(root, source));

  const sourceFor = (target: Path, file: NewFile = {}): Path => {
    const rival = file.isTemplate && file.formerSource && alternates.oneThatOutranks(file.formerSource);
    if (rival) {
      throw new Failure(
        `a template for ${target} would win on every machine, also over ${rival}`,
        "make one template of its alternates by hand, with an if for each",
      );
    }
    const source = file.formerSource ?? alternates.sourceFor(below(home, target));
    return child(parent(source), nameFor(baseName(source), file));
  };

  const traitsOf = (source: Path): Traits => {
    const name = baseName(source);
    if (!isAlternate(name)) return {};
    const cipher = isSecret(name) ? "age" : undefined;
    const { template } = parseAlternate(name);
    if (!template) return { cipher };
    const unsupported = whyNotRendered(template);
    if (unsupported) return { isCopy: true, unsupported };
    return { cipher, dialect: dialectFor(template, { root, home, facts, sourceFor }) };
  };

  /** A link may lead to an alternate, which the home does not have by that name, or be placed in another folder. */
  const linkText = (source: Path, text: string): string => {
    const inRepo = absolute(parent(source), text);
    if (isWithin(root, inRepo) && hasAlternate(below(root, inRepo))) return inRepo;
    const folder = below(root, parent(source));
    const isMoved = parent(child(home, targetOf(source))) !== child(home, plainPath(folder));
    return isMoved ? absolute(child(home, folder), text) : text;
  };

  const fileMode = (source: Path): number | undefined => {
    if (!PRIVATE_FOLDERS.includes(below(home, parent(child(home, targetOf(source)))))) return undefined;
    const node = disk.node(source);
    return node.kind === "file" ? node.mode & 0o700 : undefined;
  };

  return {
    fileMode,
    targetOf,
    sourceFor,
    traitsOf,
    linkText,
    whyLeftOut: (source) => source === root ? undefined : alternates.whyLeftOut(source),
    folderMode: (source) => PRIVATE_FOLDERS.includes(targetOf(source)) ? 0o700 : undefined,
  };
}
