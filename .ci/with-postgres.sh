#!/usr/bin/env bash
# Runs a command with a throwaway Postgres on loopback, whose URL is in ARCROUTE_TEST_POSTGRES.
# ARCROUTE_TEST_PG_CTL is its pg_ctl command, for the tests that stop and start it.
set -euo pipefail

bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1)
folder=$(mktemp -d)
as_owner=""
if [ "$(id -u)" = 0 ]; then
    chown postgres "$folder"
    as_owner="runuser -u postgres --"
fi
export ARCROUTE_TEST_PG_CTL="cd $folder && $as_owner $bin/pg_ctl --silent --wait -D data -l log"
trap 'sh -c "$ARCROUTE_TEST_PG_CTL -m immediate stop" || true; rm -rf "$folder"' EXIT

port=$((20000 + RANDOM % 10000))
while (: <"/dev/tcp/127.0.0.1/$port") 2>/dev/null; do port=$((port + 1)); done
sh -c "cd $folder && $as_owner $bin/initdb --no-sync --auth=trust --username=arcroute -E UTF8 -D data >/dev/null"
cat >>"$folder/data/postgresql.conf" <<END
port = $port
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
max_connections = 300
END
sh -c "$ARCROUTE_TEST_PG_CTL start"

ARCROUTE_TEST_POSTGRES="postgres://arcroute@127.0.0.1:$port" "$@"
