#!/usr/bin/env bash
# Installs the packages of packages.txt that are missing. Where that cannot be done, it names them
# and fails.
#
#   scripts/install-dependencies.sh [test] [lint]
set -euo pipefail

groups="build|linked"
for group in "$@"; do
  if [[ $group != test && $group != lint ]]; then
    echo "usage: $0 [test] [lint]" >&2
    exit 2
  fi
  groups+="|$group"
done
rows=$(grep -E "^($groups) " "$(dirname "${BASH_SOURCE[0]}")/packages.txt" | cut -c 9-)

if ! command -v apt-get >/dev/null; then
  echo "There is no apt here. Make sure that you have these (the names are Debian's):" >&2
  echo "$rows" >&2
  exit 1
fi

missing=()
while read -r names _; do
  IFS='|' read -ra choices <<<"$names"
  # shellcheck disable=SC2016 # the field is dpkg's, not the shell's
  status=$(dpkg-query --show --showformat '${Status}\n' "${choices[@]}" 2>/dev/null || true)
  [[ $status == *"ok installed"* ]] || missing+=("$names")
done <<<"$rows"
if ((${#missing[@]} == 0)); then
  exit 0
fi

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq
  -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0)
if ((EUID != 0)); then
  apt=(sudo "${apt[@]}")
fi

echo "Installing ${missing[*]}"
# One unreachable repository fails the update, though the others may have all that is needed.
"${apt[@]}" update || true

# A name that this release lacks would make apt refuse all the others.
available=()
for names in "${missing[@]}"; do
  for package in ${names//|/ }; do
    if [[ $(LC_ALL=C apt-cache policy "$package") == *"Candidate: "[0-9]* ]]; then
      available+=("$package")
      break
    fi
  done
done

if ! "${apt[@]}" install --yes --no-install-recommends --no-remove "${available[@]}" >/dev/null ||
  ((${#available[@]} < ${#missing[@]})); then
  echo "Not everything could be installed. As root, try: apt-get install ${missing[*]%%|*}" >&2
  exit 1
fi
