#!/bin/sh
# Prints the site that the relations in the file $1 make of books.yaml, and the shelf that they make of that.
set -e
./rules.sh "$1"
relata transform r.qvtr src=books.yaml --to dst -o site.yaml
relata transform r.qvtr dst=site.yaml --to src -o back.yaml
tail -q -n +4 site.yaml back.yaml
relata check r.qvtr back.yaml site.yaml
