import { assert, assertEquals } from "@std/assert";

/** Runs a command, and checks that its preview was exact, that it has nothing more to do, and that undo reverses it. */
export function assertPromises(m, args) {
  const before = m.snapshot();
  const runs = m.json("history").length;
  const preview = m.run(...args, "-D");
  assertEquals(m.snapshot(), before, "a dry run changes nothing");

  const real = m.run(...args);
  assertEquals([real.code, real.lines], [preview.code, preview.lines], real.err);
  assert(!/cannot go on|cannot change/.test(real.err), real.err);
  const after = m.snapshot();
  const listed = real.lines.filter((line) => !line.startsWith("keep "));
  for (const [side, top] of [["home", m.home], ["repo", m.repo]]) {
    for (const name of Object.keys({ ...before[side], ...after[side] })) {
      if (before[side][name] === after[side][name]) continue;
      // A line may name a folder that holds the path, or reach the path through a linked folder.
      const names = name.split("/");
      assert(
        listed.some((line) => names.some((part) => line.includes(`/${part}`))),
        `${top}/${name} was not listed`,
      );
    }
  }

  const again = m.run(...args);
  assertEquals(again.lines.filter((line) => !line.startsWith("keep ")), [], "a second run does nothing");
  assertEquals(m.snapshot(), after);

  assertEquals(m.json("history").length, runs + Math.sign(listed.length));
  if (listed.length > 0) m.ok("undo");
  assertEquals(m.snapshot(), before, "undo restores everything");
}
