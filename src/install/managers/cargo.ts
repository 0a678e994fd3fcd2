import { listedIn, type Manager } from "./manager.ts";

export const cargo: Manager = {
  program: "cargo",
  validName: /^[A-Za-z][\w-]*(@[\w.+-]+)?$/,
  notFound: /could not find `.*` in registry/,
  installed: async (_, probe) =>
    listedIn((await probe.ask(["cargo", "install", "--list"])).stdout, (name) => name.split("@")[0]!),
  install: (
    names,
    { reinstall },
  ) => [["cargo", "install", "--locked", ...reinstall ? ["--force"] : [], "--", ...names]],
};
