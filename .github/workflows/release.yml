name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml

  release:
    needs: test
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4

      - name: Check the tag
        run: |
          version=$(./dotfiler --version)
          if [ "$version" != "dotfiler ${GITHUB_REF_NAME#v}" ]; then
            echo "error: the tag is $GITHUB_REF_NAME, and the program is $version" >&2
            echo "hint: set the version in src/system/self.ts and package.json, then tag that commit" >&2
            exit 1
          fi

      # The address is that of whichever release is the latest, so that update-self finds the next one.
      - name: Build
        run: |
          DENO_DIR=$PWD/.runtime/cache .runtime/deno task release \
            --url "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases/latest/download"
          npm pack --pack-destination dist/release

      - name: Install it
        run: |
          HOME=$(mktemp -d) DOTFILER_RELEASE_URL="file://$PWD/dist/release" sh dist/release/get.sh init

      - name: Publish
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          case $GITHUB_REF_NAME in *-*) prerelease=true ;; *) prerelease=false ;; esac
          gh release create "$GITHUB_REF_NAME" dist/release/* --verify-tag --generate-notes --prerelease="$prerelease"
