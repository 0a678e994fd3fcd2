// The npm republication of Deno's standard library has no types. These are the parts in use.

declare module "@std/path" {
  export function globToRegExp(glob: string, options?: { extended?: boolean; globstar?: boolean }): RegExp;
  export function isAbsolute(path: string): boolean;
  export function relative(from: string, to: string): string;
  export function resolve(...segments: string[]): string;
}

declare module "@std/cli/parse-args" {
  export function parseArgs<Name extends string, Switch extends string = never>(
    args: string[],
    options: { string: Name[]; boolean?: Switch[] },
  ): Partial<Record<Name, string>> & Record<Switch, boolean> & { _: string[] };
}

declare module "@std/semver" {
  export interface SemVer {
    major: number;
    minor: number;
    patch: number;
  }
  export function canParse(text: string): boolean;
  export function compare(a: SemVer, b: SemVer): number;
  export function parse(text: string): SemVer;
}
