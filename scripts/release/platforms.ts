export interface Platform {
  /** For `deno compile --target`. */
  readonly target: string;
  /** The package on npm that holds its Deno. */
  readonly runtime: string;
}

export const PLATFORMS: ReadonlyMap<string, Platform> = new Map([
  ["linux-x64", { target: "x86_64-unknown-linux-gnu", runtime: "@deno/linux-x64-glibc" }],
  ["linux-arm64", { target: "aarch64-unknown-linux-gnu", runtime: "@deno/linux-arm64-glibc" }],
  ["macos-x64", { target: "x86_64-apple-darwin", runtime: "@deno/darwin-x64" }],
  ["macos-arm64", { target: "aarch64-apple-darwin", runtime: "@deno/darwin-arm64" }],
]);
