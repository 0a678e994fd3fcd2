#!/bin/sh
if command -v fc-cache >/dev/null; then
  fc-cache "$HOME/.local/share/fonts"
fi
