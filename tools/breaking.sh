#!/usr/bin/env bash
# Fails if the exported Go or Python breaks a program that was written against a release.
# The releases are the folders of cmd/hustings/testdata/released, each named for its commit.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD module=$(go list -m) scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# exports DIR writes what each public package of the module here exports.
exports() {
  mkdir "$1"
  for package in $(go list -f '{{if ne .Name "main"}}{{.ImportPath}}{{end}}' ./... | grep -v /internal); do
    "$root/bin/apidiff" -w "$1/${package//\//_}" "$package"
  done
  if [ -d agent/seat ]; then unalias_agent "$1/${module//\//_}_agent"; fi
}

# apidiff takes a type that has moved behind an alias for a break, and then does not look at its
# fields. So it is shown package agent with the types of agent/seat in place of their aliases.
# TestEverySeatNameHasItsAlias shows that the two are the same.
unalias_agent() {
  local files="\"$PWD/agent/seat.go\": \"\""
  for file in agent/seat/*.go; do
    sed 's/^package seat$/package agent/' "$file" >"$scratch/${file//\//_}"
    files+=", \"$PWD/agent/moved_$(basename "$file")\": \"$scratch/${file//\//_}\""
  done
  echo "{\"Replace\": {$files}}" >"$scratch/overlay.json"
  GOFLAGS="${GOFLAGS:-} -overlay=$scratch/overlay.json" "$root/bin/apidiff" -w "$1" "$module/agent"
}

exports "$scratch/now"
for release in cmd/hustings/testdata/released/*; do
  commit=$(basename "$release")
  mkdir "$scratch/source-$commit"
  git archive "$commit" | tar -x -C "$scratch/source-$commit"
  (cd "$scratch/source-$commit" && exports "$scratch/$commit")
  for old in "$scratch/$commit"/*; do
    broken=$(bin/apidiff -incompatible "$old" "$scratch/now/$(basename "$old")")
    if [ -n "$broken" ]; then
      printf '%s breaks the release %s:\n%s\n' "$(basename "$old")" "$commit" "$broken" >&2
      exit 1
    fi
  done
  .venv/bin/griffe check hustings --search agent/python/src --against "$commit"
  echo "$module: the exported Go and Python of $commit are kept"
done
