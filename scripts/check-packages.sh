#!/usr/bin/env bash
# Installs symsynth from the packages that would be published, and solves an example outside the checkout.
# Arguments go to `cargo install`; --debug saves time.
set -euo pipefail
cd "$(dirname "$0")/.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The install below builds every package, so cargo need not do so here too.
cargo package --workspace --no-verify --target-dir "$scratch"

# The packages name each other by version, as if they came from a registry.
patches=()
for package in "$scratch"/package/*.crate; do
    name=$(basename "$package" | sed 's/-[0-9].*//')
    mkdir "$scratch/$name"
    tar -xzf "$package" -C "$scratch/$name" --strip-components=1
    for file in README.md LICENSE-APACHE LICENSE-MIT; do
        cmp "$file" "$scratch/$name/$file"
    done
    [ "$name" = symsynth ] || patches+=(--config "patch.crates-io.$name.path='$scratch/$name'")
done
cargo install --path "$scratch/symsynth" --root "$scratch" "${patches[@]}" "$@"

cp examples/lift.pltl "$scratch"
cd "$scratch"
bin/symsynth --spec lift.pltl --verify --realizability
