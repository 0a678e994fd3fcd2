const POLLIN = 1;

/** Whether keys are waiting at the terminal. It reads none of them. */
export function hasTypedAhead(): boolean {
  // Deno cannot look at input without taking it, so this asks the C library.
  const name = Deno.build.os === "darwin" ? "libSystem.B.dylib" : "libc.so.6";
  try {
    const libc = Deno.dlopen(name, { poll: { parameters: ["buffer", "u64", "i32"], result: "i32" } });
    // In its usual mode the terminal hides a line until Enter is pressed.
    Deno.stdin.setRaw(true, { cbreak: true });
    try {
      return libc.symbols.poll(Int32Array.of(0, POLLIN), 1n, 0) > 0;
    } finally {
      Deno.stdin.setRaw(false);
      libc.close();
    }
  } catch {
    return true;
  }
}
