import { Machine } from "./machine.ts";

/** An id that no account has. */
export const USER = 61234;

/**
 * Gives the machines' files to a user who is not root, and runs their commands as that user from now on. The first
 * machine must hold the others. Returns it as root has it, with the same environment, as after `sudo -E`.
 */
export function becomeUser(m, ...others) {
  const root = new Machine(m.root);
  root.env = { ...m.env };
  root.sh(`chown -R ${USER}:${USER} '${m.root}'`);
  const asUser = ["--reuid", `${USER}`, "--regid", `${USER}`, "--clear-groups"];
  for (const machine of [m, ...others]) {
    machine.command = (program, args, options) =>
      Machine.prototype.command.call(machine, "setpriv", [...asUser, program, ...args], options);
  }
  return root;
}
