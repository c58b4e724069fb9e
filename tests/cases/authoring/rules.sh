#!/bin/sh
# Writes r.qvtr: a relation Root between shelves and sites, and then the relations in the file $1.
cat >r.qvtr <<END
import 'shelf.yaml'; import 'web.yaml';
transformation r(src : shelf, dst : web) {
top relation Root { n : String; enforce domain src s : Shelf { name = n }; enforce domain dst w : Site { name = n }; }
$(cat "$1")
}
END
