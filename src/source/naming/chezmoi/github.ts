/** chezmoi's functions that ask GitHub, for a file of externals. Reading a repo takes no network. */
import { Failure } from "../../../system/errors.ts";
import { Table } from "../../template/go/values.ts";

/** Stands for an answer that only GitHub has, so that just the externals which use it are left out. */
const UNKNOWN = "onlygithubknows";

const unknownFields = (): Table => new Table({ get: () => UNKNOWN, keys: () => [], isNeverEmpty: true });

function assetUrl(repo: unknown, release: string, pattern: unknown): string {
  return /[*?[]/.test(String(pattern))
    ? UNKNOWN
    : `https://github.com/${repo}/releases/${release}/${pattern}`;
}

export const GITHUB_FUNCTIONS: Readonly<Record<string, (...args: unknown[]) => unknown>> = {
  gitHubLatestReleaseAssetURL: (repo, pattern) => assetUrl(repo, "latest/download", pattern),
  gitHubReleaseAssetURL: (repo, tag, pattern) => assetUrl(repo, `download/${tag}`, pattern),
  gitHubLatestRelease: unknownFields,
  gitHubLatestTag: unknownFields,
  getRedirectedURL: () => UNKNOWN,
};

export function refuseIfFromGitHub(text: string): void {
  if (!text.includes(UNKNOWN)) return;
  throw new Failure(
    "its template asks GitHub which release or file to take",
    "write out its address, with a version; or give gitHubLatestReleaseAssetURL a name with no *",
  );
}
