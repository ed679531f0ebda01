#!/usr/bin/env bash
# Checks that the files which the Dockerfile copies are enough to compile, without a Docker engine.
set -euo pipefail
cd "$(dirname "$0")/.."

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/context" "$scratch/source"

# The files keep their times throughout, so that the next ordinary build has nothing to redo.
tar --create --anchored --exclude-from <(sed 's|^|./|' .dockerignore) . | tar --extract --directory "$scratch/context"

cd "$scratch/context"
shopt -s dotglob
grep '^COPY ' Dockerfile | grep -v -e '--from=' | while read -r -a words; do
    destination=$scratch/source/${words[-1]}
    for source in "${words[@]:1:${#words[@]}-2}"; do
        # As in Docker, a folder stands for its content.
        if [ -d "$source" ]; then
            mkdir -p "$destination"
            cp -a "$source"/* "$destination"
        else
            cp -a "$source" "$destination"
        fi
    done
done

cd "$scratch/source"
cargo check --locked --bin arcroute
