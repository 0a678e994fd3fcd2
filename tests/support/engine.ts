// Runs commands in this process, for properties that need more runs than starting the program allows.
import { findStore } from "../../src/apply/find_store.ts";
import { gitHas } from "../../src/git/files.ts";
import { change } from "../../src/manage/change.ts";
import { undo } from "../../src/manage/undo.ts";
import { unlink } from "../../src/manage/unlink.ts";
import { unpack } from "../../src/manage/unpack.ts";
import { emptyCache } from "../../src/source/cache.ts";
import { readConfig } from "../../src/source/config.ts";
import { RealDisk } from "../../src/system/real_disk.ts";
import { BIN } from "./machine.ts";

const PLANNERS = {
  "setup -u": (context) => unpack(context),
  unlink: (context) => unlink(context, []),
  undo: (context) => undo(context, undefined),
};

/** `makeContext` reads the environment, which the test files that run side by side share. */
function contextOf({ root, home, repo }) {
  const disk = new RealDisk();
  const [configFolder, state, data] = ["config", "state", "data"].map((name) => `${root}/${name}/dotfiler`);
  const machinePaths = {
    userHome: home,
    cwd: home,
    configFolder,
    configFile: `${configFolder}/config.toml`,
    identity: `${configFolder}/identity.txt`,
    state,
    usualState: state,
    cache: `${root}/cache/dotfiles`,
    externalsFolder: `${root}/cache/dotfiles/externals`,
    data,
    usualData: data,
  };
  return {
    self: { executable: BIN },
    selection: {},
    machinePaths,
    config: readConfig(disk, machinePaths.configFile),
    home,
    repo,
    repoOrigin: "found",
    repos: [repo],
    stateFolder: state,
    umask: 0o022,
    gitHas,
    hooksEnabled: false,
    store: findStore(disk, machinePaths, home, [repo]),
    picked: { packages: [], tags: [] },
    cache: emptyCache(),
    hooksRun: [],
    extraRules: { files: [], patterns: [] },
  };
}

/** Plans and applies `command` on machine `m`, with nobody to ask, and returns the plan. */
export async function runInProcess(m, command, { assume } = {}) {
  const context = contextOf(m);
  const { plan } = await change(context, PLANNERS[command](context), { command, assume, warn() {} });
  return plan;
}
