import { command } from "../command.ts";
import { COMMON_FLAGS } from "../flags.ts";

const work = () => import("../handlers/install.ts");

const FORCE = { short: "f", summary: "reinstall what is already there" } as const;

const PROFILE = { ...COMMON_FLAGS.profile, short: "p" } as const;

export const installCommand = command({
  name: "install",
  summary: "bootstrap this machine from the numbered modules",
  examples: [
    ["install -D", "see what would be installed"],
    ["install --profile minimal", "install the essentials"],
    ["install --init", "copy the bundled modules into the repo, to make them your own"],
  ],
  flags: {
    force: FORCE,
    profile: PROFILE,
    list: { summary: "list the modules" },
    init: { summary: "copy the bundled modules into the repo" },
    keepGoing: { summary: "go on after a module fails" },
    from: { value: "module", summary: "start at this module" },
  },
  run: async (invocation, _, flags) => (await work()).install(invocation, flags),
});

export const installModuleCommand = command({
  name: "install-module",
  summary: "run one module, or one of its functions",
  examples: [["install-module shell-utils --force", "reinstall what one module installs"]],
  operands: [
    { name: "module", required: true, summary: "its name or its number" },
    { name: "function", summary: "a function of a shell module" },
  ],
  flags: { force: FORCE, profile: PROFILE },
  run: async (invocation, [only, entry], flags) =>
    (await work()).install(invocation, { ...flags, only, entry }),
});

export const installHelperCommand = command({
  name: "install-helper",
  hidden: true,
  verbatim: true,
  summary: "the work behind the helpers of a shell module",
  operands: [{ name: "manager", required: true, summary: "a manager, system or git" }, {
    name: "name",
    many: true,
    summary: "packages",
  }],
  run: async (invocation, [manager, ...names]) =>
    (await import("../handlers/install_helper.ts")).helper(invocation, manager!, names),
});
