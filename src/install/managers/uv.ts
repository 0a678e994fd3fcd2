import { listedIn, type Manager } from "./manager.ts";

/** Python's names do not tell case, `-`, `_` and `.` apart; extras and a version may follow. */
function normal(name: string): string {
  return name.split(/[[=@]/)[0]!.toLowerCase().replace(/[_.-]+/g, "-");
}

export const uv: Manager = {
  program: "uv",
  validName: /^[A-Za-z\d][\w.-]*(\[[\w,-]+\])?((==|@)[\w.]+)?$/,
  notFound: /was not found in the package registry/,
  installed: async (_, probe) => listedIn((await probe.ask(["uv", "tool", "list"])).stdout, normal),
  // It takes one tool a call.
  install: (names, { reinstall }) =>
    names.map((name) => ["uv", "tool", "install", ...reinstall ? ["--reinstall"] : [], "--", name]),
};
