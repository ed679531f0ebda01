#!/usr/bin/env bash
# Uploads a network, submits a job, follows it and saves the plan. It needs only curl.
#   examples/client.sh examples/town.json plan.json [SECONDS]
# ARCROUTE_URL says where the service is, and ARCROUTE_KEY holds the key if it needs one.
set -euo pipefail
network=${1:?give the network file} plan=${2:?give the file for the plan} seconds=${3:-3}
api=${ARCROUTE_URL:-http://127.0.0.1:8080}/v1

call() { curl -sS --fail-with-body -H "Authorization: Bearer ${ARCROUTE_KEY:-}" "$@"; }
# Prints the answer, or shows why there is none and fails.
ask() {
    local answer
    answer=$(call "$@") || { echo "$answer" >&2 && return 1; }
    echo "$answer"
}
id() { cut -d'"' -f4; } # each answer starts with {"id":"…"

instance=$(ask --data-binary "@$network" "$api/instances" | id)
job=$(ask -d "{\"instance_id\": \"$instance\", \"time_limit_s\": $seconds}" "$api/jobs" | id)

# A stream may break at any point, so an event counts once its closing blank line has come.
last='' failures=0
while ((failures++ < 60)); do
    while IFS= read -r line; do
        case $line in
        'id: '*) event_id=${line#id: } ;;
        'event: '*) kind=${line#event: } ;;
        'data: '*) data=${line#data: } ;;
        :*) kind='' ;;
        '')
            last=${event_id:-} failures=0
            [ "${kind:-}" = solution ] && [[ $data =~ \"cost\":([0-9.]+) ]] && echo "cost ${BASH_REMATCH[1]}"
            [ "${kind:-}" = 'done' ] && break 2
            ;;
        esac
    done < <(call -N -H "Last-Event-ID: $last" "$api/jobs/$job/events")
    event_id=$last kind=''
    echo "reconnecting" >&2
    sleep 1
done
[[ $kind = 'done' && $data = *'"error":null'* ]] || { echo "the job did not end well: ${data:-}" >&2 && exit 1; }

routes=$(ask "$api/jobs/$job/solution")
echo "$routes" >"$plan"
echo "saved $plan"
