#!/usr/bin/env bash
# Generates a Python and a TypeScript client from openapi.yaml, type-checks a program against each, and runs it.
# .ci/run installs the generators.
set -euo pipefail
arcroute=$(realpath "$1")
cd "$(dirname "$0")/.."

PATH=$PWD/target/python/bin:$PWD/tests/clients/typescript/node_modules/.bin:$PATH
scratch=$(mktemp -d)
trap 'jobs -p | xargs -r kill; wait; rm -rf "$scratch"' EXIT

# The generator only warns when it leaves something out. It has no text bodies, so it uploads files as forms.
openapi-python-client generate --path openapi.yaml --meta none --output-path "$scratch/arcroute_client" \
    >"$scratch/report" 2>&1 || { cat "$scratch/report"; exit 1; }
warnings=$(grep -c -E '^(WARNING|ERROR|Unable to)' "$scratch/report" || true)
expected=$(grep -c '^Unsupported content type text/plain' "$scratch/report" || true)
if [ "$warnings" != "$expected" ]; then
    cat "$scratch/report"
    exit 1
fi
MYPYPATH=$scratch mypy --strict --follow-imports silent --cache-dir target/python/cache tests/clients/python/run_job.py

# Without the flag, a field that has a default must be sent.
openapi-typescript openapi.yaml --default-non-nullable=false --output tests/clients/typescript/schema.d.ts
tsc --project tests/clients/typescript

env -i DATABASE_URL="sqlite://$scratch/test.db" ARCROUTE_LISTEN=127.0.0.1:0 ARCROUTE_API_KEYS=town:secret \
    "$arcroute" serve 2>"$scratch/log" &
until url=$(grep -s -o -P 'listening on \Khttp[^"]+' "$scratch/log"); do
    kill -0 $! || { cat "$scratch/log"; exit 1; }
    sleep 0.1
done

PYTHONPATH=$scratch python tests/clients/python/run_job.py "$url" secret examples/town.json
node tests/clients/typescript/node_modules/.cache/run-job.js "$url" secret examples/town.json
