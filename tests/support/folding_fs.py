"""Mounts a folder so that names keep their spelling, and are found whatever their case or Unicode form, as on macOS.

Usage: folding_fs.py FOLDER MOUNT_POINT
"""
import os
import sys
import unicodedata

from fusepy import FUSE, Operations

BACKING, MOUNT_POINT = sys.argv[1:]
STAT_FIELDS = ("ino", "mode", "nlink", "uid", "gid", "size", "atime", "mtime", "ctime")


def key(name):
    return unicodedata.normalize("NFC", name.casefold())


def stored(path):
    """Where a path of the mount is in the backing folder. A name that is not there stays as it was given."""
    if path == "/":
        return BACKING
    above, name = os.path.split(path)
    folder = stored(above)
    spellings = {key(entry): entry for entry in os.listdir(folder)}
    return os.path.join(folder, spellings.get(key(name), name))


def on_path(call):
    return lambda _self, path, *rest: call(stored(path), *rest)


class Folding(Operations):
    chmod = on_path(os.chmod)
    chown = on_path(os.lchown)
    mkdir = on_path(os.mkdir)
    open = on_path(os.open)
    readlink = on_path(os.readlink)
    rmdir = on_path(os.rmdir)
    unlink = on_path(os.unlink)
    create = on_path(lambda path, mode: os.open(path, os.O_CREAT | os.O_RDWR, mode))
    link = on_path(lambda path, existing: os.link(stored(existing), path))
    readdir = on_path(lambda path, _handle: os.listdir(path))
    symlink = on_path(lambda path, text: os.symlink(text, path))
    truncate = on_path(lambda path, length, _handle=None: os.truncate(path, length))
    utimens = on_path(lambda path, times: os.utime(path, times, follow_symlinks=False))

    def getattr(self, path, handle=None):
        info = os.fstat(handle) if path is None else os.lstat(stored(path))
        return {f"st_{field}": getattr(info, f"st_{field}") for field in STAT_FIELDS}

    def rename(self, old, new):
        source, destination = stored(old), stored(new)
        os.rename(source, destination)
        os.rename(destination, os.path.join(os.path.dirname(destination), os.path.basename(new)))

    def read(self, _path, size, offset, handle):
        return os.pread(handle, size, offset)

    def write(self, _path, data, offset, handle):
        return os.pwrite(handle, data, offset)

    def release(self, _path, handle):
        os.close(handle)


# The kernel must not remember a name: it may have been removed under another spelling.
FUSE(Folding(), MOUNT_POINT, nothreads=True, use_ino=True, entry_timeout=0, attr_timeout=0)
