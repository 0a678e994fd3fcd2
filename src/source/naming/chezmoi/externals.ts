/** One of chezmoi's externals, in the keys of the manifest's. */
import { Failure } from "../../../system/errors.ts";
import { type Table, tableAt } from "./documents.ts";

const UNSUPPORTED = ["encrypted", "decompress", "filter", "private"];

function listOf(value: unknown): string[] {
  return value === undefined ? [] : [value].flat().map(String);
}

/** chezmoi matches a name as the archive has it, and we do so after `strip`. */
function stripped(pattern: string, strip: number): string {
  const parts = pattern.split("/");
  const anyDepth = parts.indexOf("**");
  return `/${parts.slice(anyDepth >= 0 ? Math.min(anyDepth, strip) : strip).join("/")}`;
}

function refIn(cloneArguments: readonly string[]): string | undefined {
  return /(?:^| )(?:--branch[= ]|-b )(\S+)/.exec(cloneArguments.join(" "))?.[1];
}

export function externalSpec(theirs: Table): Table {
  const lacking = UNSUPPORTED.find((key) => theirs[key]);
  if (lacking) {
    throw new Failure(`dotfiler has nothing like its key ${lacking}`, "fetch it with a script instead");
  }
  const { sha256, ...otherChecks } = tableAt(theirs, "checksum");
  const [unchecked] = sha256 ? [] : Object.keys(otherChecks);
  if (unchecked) throw new Failure(`dotfiler cannot check its ${unchecked}`, "give it checksum.sha256 too");
  const url = theirs.url ?? listOf(theirs.urls)[0];
  const strip = Number(theirs.stripComponents ?? 0);
  const download = {
    url,
    sha256,
    executable: theirs.executable || undefined,
  };
  const patterns = (key: string): string[] | undefined => {
    // A pattern for the folders that are stripped says nothing of the files.
    const list = listOf(theirs[key]).map((pattern) => stripped(pattern, strip)).filter((pattern) =>
      pattern !== "/"
    );
    return list.length > 0 ? list : undefined;
  };
  switch (theirs.type) {
    case "file":
      return { ...download, archive: false };
    case "archive":
      return {
        ...download,
        archive: true,
        strip,
        include: patterns("include"),
        exclude: patterns("exclude"),
      };
    case "archive-file":
      return { ...download, archive: true, strip, file: String(theirs.path).replace(/^\.\//, "") };
    case "git-repo":
      return { git: url, ref: refIn(listOf(tableAt(theirs, "clone").args)) };
    default:
      throw new Failure(
        "its type is not one of chezmoi's",
        "make it file, archive, archive-file or git-repo",
      );
  }
}
