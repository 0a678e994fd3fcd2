// What people do every day, on two machines.
import { assertEquals } from "@std/assert";
import { test } from "../support/machine.ts";
import { spaced, twoMachines } from "../support/pair.ts";

test("edits on two machines to different parts of a file reach both", (m) => {
  const [laptop, desktop] = twoMachines(m, { ".vimrc": spaced() });
  laptop.edit(".vimrc", spaced({ top: "set number" })).ok("sync");
  desktop.edit(".vimrc", spaced({ bottom: "set list" })).ok("sync");
  laptop.ok("sync");
  const both = spaced({ top: "set number", bottom: "set list" });
  assertEquals([laptop.read(".vimrc"), desktop.read(".vimrc")], [both, both]);
});

test("a file that one machine untracks stays there, and leaves the other", (m) => {
  const [laptop, desktop] = twoMachines(m, { ".vimrc": "set number\n", ".zshrc": "" });
  laptop.ok("setup", "-x", ".vimrc");
  for (const machine of [laptop, desktop]) machine.ok("sync");
  assertEquals([laptop.read(".vimrc"), desktop.has(".vimrc")], ["set number\n", false]);
});
