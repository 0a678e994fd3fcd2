import { put } from "./machine.ts";

/** Gives `m` an unpacked clone of a repo that another machine publishes. Returns that machine, with `send`. */
export function follower(m, tree = { ".a": "one\n" }) {
  const origin = m.other("origin").withRepo(tree);
  origin.remote = origin.publish();
  origin.send = (more, subject = "Change") => origin.commit(more, subject).git("push", "-q");
  m.ok("init", origin.remote);
  return origin;
}

/** Makes the repo's remote an ssh address whose "ssh" is this script. */
export function sshRemote(m, script, url = "git@example.invalid:dots.git") {
  put(m.root, { ssh: { text: `#!/bin/sh\n${script}\n`, mode: 0o755 } });
  Object.assign(m.env, {
    GIT_ALLOW_PROTOCOL: "file:ssh",
    GIT_SSH_COMMAND: `${m.root}/ssh`,
    GIT_SSH_VARIANT: "simple",
  });
  m.git("remote", "set-url", "origin", url);
}

export function isRunning(m, pid) {
  return /^[^Z]/.test(m.exec("ps", ["-o", "stat=", "-p", String(pid)]).out);
}
