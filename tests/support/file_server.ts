// A server on loopback for a folder's files. It is a process of its own, so a test can run commands and wait for them.
import { exists } from "./machine.ts";
import { sleep } from "./terminal.ts";

/**
 * `/NAME` is that file. `/moved/NAME` redirects to it, `/cut/NAME` ends half way, `/slow/NAME` waits half way until
 * there is a file `go`, and `/huge/NAME` claims to be a terabyte. Keep the result with `await using`.
 */
export async function fileServer(m) {
  const folder = `${m.root}/served`;
  Deno.mkdirSync(folder);
  const args = ["run", "--allow-all", "--no-check", "--quiet", import.meta.filename, folder];
  const child = new Deno.Command(Deno.execPath(), { args, stdout: "piped" }).spawn();
  const port = new TextDecoder().decode((await child.stdout.getReader().read()).value).trim();
  let isRunning = true;
  async function stop() {
    if (isRunning) child.kill();
    isRunning = false;
    await child.status;
  }
  return {
    folder,
    url: `http://127.0.0.1:${port}`,
    connections: () => exists(`${folder}/log`) ? Deno.readTextFileSync(`${folder}/log`).length : 0,
    stop,
    [Symbol.asyncDispose]: stop,
  };
}

async function answer(folder, accepted) {
  // Unlike `close`, this does not throw where a client that hung up has closed it already.
  using connection = accepted;
  const send = (data) =>
    ReadableStream.from([typeof data === "string" ? new TextEncoder().encode(data) : data])
      .pipeTo(connection.writable, { preventClose: true });
  const head = (status, header) => send(`HTTP/1.1 ${status}\r\nConnection: close\r\n${header}\r\n\r\n`);
  const request = new Uint8Array(4096);
  await connection.read(request);
  const [, how, name] = /^GET \/(?:(\w+)\/)?(\S+)/.exec(new TextDecoder().decode(request));
  if (how === "moved") return await head("302 Found", `Location: /${name}\r\nContent-Length: 0`);
  if (!exists(`${folder}/${name}`)) return await head("404 Not Found", "Content-Length: 0");
  const bytes = Deno.readFileSync(`${folder}/${name}`);
  await head("200 OK", `Content-Length: ${how === "huge" ? 1e12 : bytes.length}`);
  if (how === "slow") await sleep(300);
  await send(bytes.subarray(0, bytes.length >> 1));
  while (how === "slow" && !exists(`${folder}/go`)) await sleep(25);
  if (how !== "cut") await send(bytes.subarray(bytes.length >> 1));
}

if (import.meta.main) {
  const [folder] = Deno.args;
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  console.log(String(listener.addr.port));
  for await (const connection of listener) {
    Deno.writeTextFileSync(`${folder}/log`, ".", { append: true });
    answer(folder, connection).catch(() => {});
  }
}
