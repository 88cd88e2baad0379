#!/bin/sh
# The folders only form one package under the name `bondline`, so mypy sees them through a link of that name.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
ln -s "$root" "$folder/bondline"
cd "$folder"
"$root/.venv/bin/mypy" --config-file "$root/pyproject.toml" --cache-dir "$root/.mypy_cache" \
    -p bondline.cases -p bondline.analytic -p bondline.fem -p bondline.validation -p bondline.cli
