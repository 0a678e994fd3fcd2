/** Members as the bytes of a POSIX tar, which depend on nothing else. */
import { createTarPacker, type TarHeader, type TarPackController } from "modern-tar";
import { chunks } from "../../system/bytes.ts";
import { Failure, failure } from "../../system/errors.ts";
import type { FileMember, Member } from "./member.ts";

/** Root gets the files if it unpacks them, and so does any other user. GNU tar would warn of a time in 1970. */
const SAME_FOR_ALL = { uid: 0, gid: 0, mtime: new Date("2000-01-01T00:00:00Z") } as const;

function headerOf(member: Member): TarHeader {
  const header = { ...SAME_FOR_ALL, name: member.name, size: 0 };
  switch (member.kind) {
    case "file":
      return { ...header, type: "file", mode: member.mode, size: member.size };
    case "folder":
      return { ...header, type: "directory", mode: member.mode };
    case "link":
      return { ...header, type: "symlink", mode: 0o777, linkname: member.to };
  }
}

async function writeBody(
  { name, size, content }: FileMember,
  body: WritableStreamDefaultWriter<Uint8Array>,
): Promise<void> {
  const file = "file" in content ? content.file : name;
  let count = 0;
  try {
    for (const chunk of chunks(content)) {
      count += chunk.length;
      if (count > size) break;
      // The packer keeps the chunk, whose buffer is about to be used again.
      await body.write(chunk.slice());
    }
  } catch (error) {
    throw failure(`read ${file}`, error);
  }
  if (count !== size) throw new Failure(`${file} changed while it was being exported`, "run this again");
}

async function pack(members: readonly Member[], controller: TarPackController): Promise<void> {
  for (const member of members) {
    const body = controller.add(headerOf(member)).getWriter();
    if (member.kind === "file") await writeBody(member, body);
    await body.close();
  }
  controller.finalize();
}

/** Files are read only as fast as the stream is. */
export function tarOf(members: readonly Member[]): ReadableStream<Uint8Array> {
  const { readable, controller } = createTarPacker();
  pack(members, controller).catch((error) => controller.error(error));
  return readable;
}
