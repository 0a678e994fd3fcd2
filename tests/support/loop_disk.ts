// A real ext4 file system in a file, whose power can be cut. It needs root.

const { symbols: libc } = Deno.build.os !== "linux" ? { symbols: {} } : Deno.dlopen("libc.so.6", {
  open: { parameters: ["buffer", "i32"], result: "i32" },
  ioctl: { parameters: ["i32", "usize", "buffer"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
});

const SHUT_DOWN = 0x8004587Dn;

/** Other test files are threads of this process. A program that one of them starts must not keep the disk busy. */
const CLOSE_ON_EXEC = 0x80000;

export class LoopDisk {
  #isMounted = false;

  /** `m` runs the commands, and is not on the disk. */
  constructor(m, path) {
    this.path = path;
    this.sh = (script) => m.sh(script, { env: { DISK: path, IMAGE: `${path}.image` } });
    this.sh('mkdir "$DISK"; mkfs.ext4 -q -b 4096 -N 4096 -E nodiscard "$IMAGE" 32M >/dev/null');
    this.mount();
  }

  mount() {
    this.sh('mount -o loop "$IMAGE" "$DISK"');
    this.#isMounted = true;
  }

  unmount() {
    if (this.#isMounted) this.sh('umount "$DISK" || { sleep 1; umount "$DISK"; }');
    this.#isMounted = false;
  }

  save() {
    this.unmount();
    this.sh('cp "$IMAGE" "$IMAGE.saved"');
    this.mount();
  }

  restore() {
    this.unmount();
    this.sh('cp "$IMAGE.saved" "$IMAGE"');
    this.mount();
  }

  /**
   * Nothing more reaches the disk, and what is only in memory is lost. With `keepsJournal`, ext4's journal is written
   * first, so every new name survives, with or without its bytes.
   */
  cutPower(keepsJournal) {
    const folder = libc.open(new TextEncoder().encode(`${this.path}\0`), CLOSE_ON_EXEC);
    const result = libc.ioctl(folder, SHUT_DOWN, new Uint32Array([keepsJournal ? 1 : 2]));
    libc.close(folder);
    if (result !== 0) throw new Error(`${this.path} cannot be shut down`);
  }

  [Symbol.dispose]() {
    this.unmount();
  }
}
