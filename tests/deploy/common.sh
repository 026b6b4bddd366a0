# shellcheck shell=bash
# What the scripts here share: a scratch folder, one server, and the main job.
set -euo pipefail
export no_proxy=127.0.0.1,localhost

scratch=$(mktemp -d)
server=
clean_up() {
    if [ -n "$server" ] && kill "$server" 2>/dev/null; then wait "$server" || true; fi
    rm -rf --one-file-system "$scratch"
}
trap clean_up EXIT

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Starts a command that serves on a free port, and sets $url once it listens.
start_server() {
    : >"$scratch/output"
    "$@" >"$scratch/output" 2>"$scratch/log" &
    server=$!
    for _ in $(seq 18000); do
        url=$(sed -n 's/^listening on //p' "$scratch/output")
        [ -z "$url" ] || return 0
        kill -0 "$server" 2>/dev/null || break
        sleep 0.1
    done
    fail "the server did not start: $(tail "$scratch/log")"
}

stop_server() {
    kill "$server"
    wait "$server" || fail "the server exited with $?"
    server=
}

# One second to full speed, two at it and one to stop.
main_job='{"path": {"waypoints": [[0], [3]]}, "limits": {"velocity": 1, "acceleration": 1}}'

expect_main_job() {
    [[ $1 =~ \"duration\":(4\.0|4\.0[01][0-9]*|3\.999999[0-9]*), ]] || fail "not 4 s: ${1:0:300}"
}

expect_server_works() {
    expect_main_job "$(curl -fsS "$url/v1/retime" -d "$main_job")"
    [[ $(curl -fsS "$url/web/chart.min.js") == *Chart.js* ]] || fail "the page is not built in"
}
