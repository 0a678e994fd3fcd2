/** Ciphertext that a template's `decrypt` may read, and that new recipients do not reach, as it is no `.age` file. */
import type { Draft } from "../../plan/draft.ts";
import { hasPassphrase, startsLikeAge } from "../../source/age/header.ts";
import { isAgeSecret, walkOwnFiles } from "../../source/age/secret_files.ts";
import { manifestFile } from "../../source/layout.ts";
import { nearestPackage } from "../../source/manifest/nearest_package.ts";
import { readManifest } from "../../source/manifest/schema.ts";
import { utf8 } from "../../system/bytes.ts";
import { unlessFailure } from "../../system/errors.ts";
import { LIMITS } from "../../system/limits.ts";
import { below, type Path } from "../../system/path.ts";
import { listed } from "../../system/words.ts";
import type { Context } from "../context.ts";

/** In a quoted string, its line ends are written `\n`. */
const ARMORED = /-----BEGIN AGE ENCRYPTED FILE-----[\s\w+/=\\]{100,}-----END AGE ENCRYPTED FILE-----/g;
const CALLS_DECRYPT = /(\{\{-?|[|(=])\s*decrypt\b/;

function hasRecipients(bytes: Uint8Array, text: string): boolean {
  if (startsLikeAge(bytes)) return !hasPassphrase(bytes);
  return (text.match(ARMORED) ?? []).some((block) => !hasPassphrase(utf8(block.replaceAll("\\n", "\n"))));
}

export function notePassedOver({ repo, self }: Context, draft: Draft): void {
  const manifest = readManifest(draft, manifestFile(repo));
  const found: Path[] = [];
  let isDecryptCalled = false;
  walkOwnFiles(draft, repo, self.checkout, (path) => {
    const [node, relative] = [draft.node(path), below(repo, path)];
    if (node.kind !== "file" || node.size > LIMITS.templateBytes || isAgeSecret(manifest, relative)) return;
    if (nearestPackage(manifest, relative)?.spec.decode !== undefined) return;
    const bytes = unlessFailure(() => draft.read(path, node.size));
    if (bytes === undefined) return;
    const text = new TextDecoder().decode(bytes);
    isDecryptCalled ||= CALLS_DECRYPT.test(text);
    if (hasRecipients(bytes, text)) found.push(path);
  });
  if (!isDecryptCalled || found.length === 0) return;
  // A file of such a name is not placed.
  const name = manifest.names === "chezmoi" ? ".NAME.age" : ".nounpack/NAME.age";
  draft.notice({
    message: `the ciphertext in ${
      listed(found)
    } is not encrypted again, so it opens with the same keys as before`,
    hint: `move each ciphertext to a file ${name}, read it with {{ include "${name}" | decrypt }}, ` +
      "then run: dotfiler secrets rekey",
  });
}
