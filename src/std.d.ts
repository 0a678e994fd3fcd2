// The npm republication of Deno's standard library has no types. These are the parts in use.

declare module "@std/path" {
  export function isAbsolute(path: string): boolean;
  export function relative(from: string, to: string): string;
  export function resolve(...segments: string[]): string;
}

declare module "@std/cli/parse-args" {
  export function parseArgs<Name extends string>(
    args: string[],
    options: { string: Name[] },
  ): Partial<Record<Name, string>> & { _: string[] };
}
