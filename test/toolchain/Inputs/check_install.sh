#!/bin/sh
# Uses the installation at $1 as a user would, in the empty folder $2.
set -eu
prefix=$1
examples=$prefix/share/doc/setl/examples/embedding
mkdir -p "$2"
cd "$2"
PATH=$prefix/bin:$PATH
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"

expect() {
    wanted=$1
    shift
    "$@" >output
    grep -qxF "$wanted" output || { echo "$*: no line '$wanted' in: $(cat output)"; exit 1; }
}

printf '#!/usr/bin/env setl\nprint({2 ** 70, 3} + {1});\n' >script.setl
chmod +x script.setl
set='{1 3 1180591620717411303424}'
expect "$set" ./script.setl

setlc script.setl -o compiled
expect "$set" ./compiled

setlc -c script.setl
pkg-config --libs setl | xargs cc script.o -o linked
expect "$set" ./linked

printf 'fruit,count\r\npear,2\r\nfig,1\r\n' >stock.csv
cat >job.setl <<'END'
use csv, json, sorting, storage;
save('stock.bin', read_csv('stock.csv'));
print(to_json(sort([row.fruit : row in load('stock.bin')])));
END
expect '["fig", "pear"]' setl job.setl
setlc job.setl -o job
expect '["fig", "pear"]' ./job

cmake -S "$examples" -B project -G Ninja -DCMAKE_PREFIX_PATH="$prefix"
cmake --build project
expect 'route: Bath Oxford York' project/routes
expect 'Wikipedia 300286872' project/sums Wikipedia

for file in share/man/man1/setl.1 share/man/man1/setlc.1 share/setl/setl-gdb.py; do
    test -s "$prefix/$file"
done
