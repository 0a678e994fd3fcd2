// Merely reading `process` loads Deno's Node layer, which doubles our start-up, and the `ignore`
// package reads it to look for Windows. So it is out of sight while the core loads.
const nodeProcess = Object.getOwnPropertyDescriptor(globalThis, "process")!;
Reflect.deleteProperty(globalThis, "process");
const { main } = await import("./cli/main.ts");
Object.defineProperty(globalThis, "process", nodeProcess);

Deno.exit(await main(Deno.args));
