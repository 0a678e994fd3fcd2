import { type Contender, LAUNCHER, race, report, run } from "./harness.ts";

const RC_FILES = { zsh: ".zshrc", bash: ".bashrc", fish: ".config/fish/config.fish" };

function homeAt(home: string): string {
  for (const folder of [".config/fish", ".local/share/fish/generated_completions"]) {
    Deno.mkdirSync(`${home}/${folder}`, { recursive: true });
  }
  for (const rc of Object.values(RC_FILES)) Deno.writeTextFileSync(`${home}/${rc}`, "");
  return home;
}

export function benchLogin(scratch: string): void {
  const [empty, home] = [homeAt(`${scratch}/empty`), homeAt(`${scratch}/hooked`)];
  // The remote accepts and never answers, so every check runs into its one-second deadline.
  const env = {
    TERM: "xterm",
    GIT_SSH_COMMAND: "sleep 60 #",
    GIT_SSH_VARIANT: "simple",
    DOTFILER_UPDATE_TIMEOUT: "1",
  };
  const dotfiler = (...args: string[]): string => run({ home, command: [LAUNCHER, ...args] });
  dotfiler("init");
  dotfiler("git", "remote", "add", "origin", "host.invalid:dots");
  dotfiler("git", "config", "branch.main.remote", "origin");
  dotfiler("git", "config", "branch.main.merge", "refs/heads/main");

  const stamp = `${home}/.cache/dotfiles/dotfiles_update`;
  Deno.mkdirSync(`${home}/.cache/dotfiles`, { recursive: true });
  const setStamp = (epoch: number): void =>
    Deno.writeTextFileSync(stamp, `LAST_EPOCH=${epoch}\nFINISHED_EPOCH=${epoch}\n`);
  const pause = (ms: number): unknown => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  const awaitChecker = (): void => {
    while (!/FINISHED_EPOCH=\d{10}/.test(Deno.readTextFileSync(stamp))) pause(20);
    pause(50);
  };

  for (const shell of Object.keys(RC_FILES)) {
    dotfiler("hook", "install", shell);
    const login = (home: string, prepare?: () => void): Contender => ({
      home,
      env,
      prepare,
      command: [shell, "-ic", "true"],
    });
    const added = (name: string, limit: number, [bare, hooked]: readonly [number, number]): void =>
      report(
        `ms added to ${shell}, ${name}`,
        hooked - bare,
        limit,
        `${hooked.toFixed(1)} ms against ${bare.toFixed(1)} ms`,
      );

    setStamp(Math.floor(Date.now() / 1000));
    added("no check due", 2, race(200, [login(empty), login(home)]));
    added(
      "check due, remote hangs",
      15,
      race(9, [login(empty, awaitChecker), login(home, () => (pause(50), setStamp(1)))]),
    );
    awaitChecker();
  }
}
