import { assert } from "@std/assert";
import { BIN, link, put } from "./machine.ts";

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

/** Makes `m` and a second machine share a remote that has `tree`. Both have unpacked it. */
export function twoMachines(m, tree = { ".a": "one\n" }) {
  m.remote = m.withRepo(tree).publish();
  m.ok("setup", "-u");
  return [m, joins(m, "b")];
}

/** One more machine on `m`'s remote. */
export function joins(m, name) {
  const other = m.other(name);
  other.remote = m.remote;
  other.ok("init", m.remote);
  return other;
}

/** Runs git in the bare remote. */
export function onRemote(m, ...args) {
  return m.git("--git-dir", m.remote, ...args);
}

export function remoteFiles(m) {
  return onRemote(m, "ls-tree", "-r", "--name-only", "main").split("\n");
}

/** The bytes of every object that the remote holds, reachable or not. */
export function remoteObjects(m) {
  return onRemote(m, "cat-file", "--batch-all-objects", "--batch");
}

/** Runs the first command that a hint gives after "run:", as a user who pastes it would. */
export function followHint(m, { err }) {
  const command = /^hint: .*?run: (.*?)(?:; |$)/m.exec(err)?.[1];
  assert(command, `no command to follow in: ${err}`);
  put(m.root, { "hint-bin/dotfiler": link(BIN) });
  return m.sh(command, { env: { PATH: `${m.root}/hint-bin:${m.env.PATH}` } });
}

/** Five lines, far enough apart for git to merge edits to them. `edits` replaces some: `{ top: "new" }`. */
export function spaced(edits = {}) {
  return ["top", "upper", "middle", "lower", "bottom"].map((line) => `${edits[line] ?? line}\n`).join(
    "-\n-\n",
  );
}
