import { command } from "../command.ts";

const work = () => import("../handlers/config.ts");

const KEY = { name: "key", summary: "a dotted key, such as update.mode" } as const;

export const configCommand = command({
  name: "config",
  summary: "read and change this machine's config",
  examples: [["config set profile work", "choose this machine's profile"]],
  commands: [
    command({
      name: "get",
      summary: "print a value, or with no key the whole config",
      examples: [["config get profile", "exits 1 if it is not set"]],
      operands: [KEY],
      run: async (invocation, [key]) => (await work()).get(invocation, key),
    }),
    command({
      name: "set",
      summary: "set a value, keeping the file's comments",
      examples: [["config set vars.email me@example.com", "a var for this machine's templates"]],
      operands: [{ ...KEY, required: true }, {
        name: "value",
        required: true,
        summary: "text, a number, true or false, or a TOML list",
      }],
      run: async (invocation, [key, value]) => (await work()).set(invocation, key!, value),
    }),
    command({
      name: "unset",
      summary: "remove a value",
      examples: [["config unset profile", "go back to the host's profile"]],
      operands: [{ ...KEY, required: true }],
      run: async (invocation, [key]) => (await work()).set(invocation, key!, undefined),
    }),
  ],
});
