// A real terminal, in a tmux server of its own.
import { BIN } from "./machine.ts";

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Polls until `condition` gives something. The deadline is only there to end a test that has failed. */
export async function until(condition, describe = () => String(condition)) {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline; await sleep(25)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`gave up waiting for ${describe()}`);
}

let count = 0;

export class Terminal {
  constructor(machine, command, { width = 120, height = 50, env = {} } = {}) {
    this.machine = machine;
    this.socket = `${machine.root}/tmux-${++count}`;
    const size = ["-x", String(width), "-y", String(height)];
    const args = ["-u", "-f", "/dev/null", "-S", this.socket, "new-session", "-d", ...size, ...command];
    machine.exec("tmux", args, { env: { SHELL: "/bin/sh", ...env } });
  }

  /** Runs dotfiler, then prints its exit code as `[exit N]` and stays open. */
  static dotfiler(machine, args, options) {
    const script = 'trap : INT; "$@"; echo "[exit $?]"; exec sh';
    return new Terminal(machine, ["sh", "-c", script, "sh", BIN, ...args], options);
  }

  tmux(...args) {
    return this.machine.exec("tmux", ["-u", "-S", this.socket, ...args]).out;
  }

  screen(...flags) {
    return this.tmux("capture-pane", "-p", "-J", ...flags);
  }

  keys(...keys) {
    this.tmux("send-keys", ...keys);
  }

  type(text) {
    this.keys("-l", "--", text);
  }

  enter(text = "") {
    if (text) this.type(text);
    this.keys("Enter");
  }

  sees(pattern) {
    const shown = (screen) => typeof pattern === "string" ? screen.includes(pattern) : pattern.test(screen);
    return until(() => {
      const screen = this.screen();
      return shown(screen) && screen;
    }, () => `${pattern} on:\n${this.screen().trimEnd()}`);
  }

  [Symbol.dispose]() {
    this.tmux("kill-server");
  }
}
