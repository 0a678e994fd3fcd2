import { assertEquals } from "@std/assert";

/** Runs git as the alias of someone whose bare repo is `folder`, in the home. */
export function bareGit(m, folder) {
  return (...args) => {
    const result = m.exec("git", [`--git-dir=${m.at(folder)}`, `--work-tree=${m.home}`, ...args]);
    assertEquals(result.code, 0, result.err);
    return result.out.trim();
  };
}

/** Runs the real yadm. Its git folder is in the home, as it is for most people. */
export function yadm(m, ...args) {
  const result = m.exec("yadm", args, { env: { XDG_DATA_HOME: undefined } });
  assertEquals(result.code, 0, result.out + result.err);
  return result.out.trim();
}

/** A remote with these files, for other machines to clone. */
export function remoteWith(m, tree) {
  return m.other("author").withRepo(tree).publish();
}
