#!/bin/sh
# Adds the bundle to the tarball that `npm pack` has just written, so that an install from it need not build.
# It cannot be done before packing: with a prepack or prepare script, `npm install -g GIT_URL` leaves only a dead link.
set -eu
[ "${npm_command-}" = pack ] && [ "${npm_config_dry_run-}" != true ] || exit 0
root=$PWD
cd "${INIT_CWD:?}"
cd "${npm_config_pack_destination:-.}"
tarball=${npm_package_name:?}-${npm_package_version:?}.tgz

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
tar -xzf - -C "$scratch" <"$tarball"
sh "$root/scripts/release/copy_bundle.sh" "$scratch/package/dist/packed"
chmod -R go=rX "$scratch/package"
# The variable keeps macOS's attributes out.
COPYFILE_DISABLE=1 tar -czf "$scratch/tarball" -C "$scratch" package
mv -f "$scratch/tarball" "$tarball"
