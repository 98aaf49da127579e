#!/bin/sh
# Gives this copy of Instar a menu entry and the .instar file type, for you alone.
# `./menu-entry.sh remove` takes them away.
set -eu
here="$(cd "$(dirname "$0")" && pwd)"
data="${XDG_DATA_HOME:-$HOME/.local/share}"
if [ "${1:-}" = remove ]; then
    (cd "$here/share" && find . -type f) | while read -r file; do rm -f "$data/$file"; done
else
    mkdir -p "$data"
    cp -R "$here/share/." "$data"
    {
        grep -v '^Exec=' "$here/share/applications/instar.desktop"
        printf 'Exec="%s/instar" %%F\n' "$here"
    } >"$data/applications/instar.desktop"
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
