/** Edits to `dotfiler.toml` as steps of a plan. Comments and order stay. */
import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import { stageInRepo } from "../plan/repo_editor.ts";
import { manifestFile } from "../source/layout.ts";
import { parseManifest } from "../source/manifest/schema.ts";
import type { Path } from "../system/path.ts";
import { EMPTY_TEXT, encodeLike, readText } from "../system/text.ts";
import { editToml, type TomlValue } from "../system/toml_edit.ts";

export function setInManifest(draft: Draft, repo: Path, keys: readonly string[], value: TomlValue): void {
  const file = manifestFile(repo);
  const original = readText(draft, file) ?? { ...EMPTY_TEXT, text: "version = 1\n" };
  const text = editToml(original.text, keys, value);
  parseManifest(text, file);
  writeThrough(draft, file, encodeLike(original, text), `sets ${keys.join(".")}`);
  stageInRepo(draft, repo, file);
}
