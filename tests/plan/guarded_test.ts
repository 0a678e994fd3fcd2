// ssh and gpg must accept what is placed, under any umask.
import { assertEquals } from "@std/assert";
import { BIN, file, modeOf, test } from "../support/machine.ts";

const FILES = {
  ".ssh/config": "Host x\n",
  ".ssh/conf.d/more": "",
  ".ssh/authorized_keys": "",
  ".gnupg/gpg.conf": "",
};

for (
  const [form, manifest] of [["links", ""], ["copies", 'copy = ["*"]'], [
    "whole folders",
    '[packages.p]\nsource = "."\nlink_dirs = [".ssh", ".gnupg"]',
  ]]
) {
  test(`under umask 000, ssh and gpg accept ${form}, after an update too`, ["ssh", "gpg"], (m) => {
    const origin = m.other().withRepo({ "dotfiler.toml": manifest, ...FILES, ".ssh/id_rsa": "key" });
    const run = (command) => m.sh(`umask 000; '${BIN}' ${command}`);
    run(`init ${origin.publish()}`);
    origin.commit({ ".ssh/config": "Host y\n" }).git("push", "-q");
    run("update");
    run("status --check");
    // As sshd does, this looks at every folder on the way to the real file.
    const writable =
      'f=$(realpath .ssh/authorized_keys); while [ "$f" != "$HOME" ]; do find "$f" -maxdepth 0 -perm /022; f=${f%/*}; done';
    assertEquals([m.sh(`${writable}; find -L .ssh .gnupg -perm /022`), modeOf(m.at(".ssh/id_rsa"))], [
      "",
      0o600,
    ]);
    // ssh checks an included file as it checks the user's own config.
    m.sh('echo "Include $HOME/.ssh/config" > ../ssh_config; ssh -F ../ssh_config -G y');
    assertEquals(m.exec("gpg", ["--list-config"]).err, "");
  });
}

test("a file that was writable by its group goes into the repo without that", (m) => {
  m.withRepo().put({ ".ssh/config": file("", 0o664) }).ok("ingest", ".ssh/config");
  assertEquals([modeOf(m.at(".ssh/config")), m.states()], [0o644, { ".ssh/config": "ok" }]);
});
