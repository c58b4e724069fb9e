#!/usr/bin/env bash
# Transforms, prints the result without its header, and fails unless it checks and is stable.
set -e
relata transform "$@" --to site -o out.yaml
tail -n +2 out.yaml
relata check "$@" site=out.yaml >report || { cat report; exit 1; }
relata transform "$@" site=out.yaml --to site --dry-run
