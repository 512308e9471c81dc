#!/usr/bin/env bash
# What the scripts here share. Sourcing it moves into a scratch folder that has the examples, and
# that goes, with the processes started below, when the script ends.

release_commit=f6a2eae
source_root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
cp -r "$source_root/examples" "$scratch"
cd "$scratch" || exit
export TSCGRID_DIR=$scratch/grid XDG_STATE_HOME=$scratch/state PGTZ=UTC
unset TSCGRID_JOIN

clean_up() {
  local job
  for job in $(jobs -p); do kill "$job" 2>/dev/null || true; done
  wait
  rm -rf "$scratch"
}
trap clean_up EXIT

# Prints the folder of the released programs, which it builds the first time.
build_release() {
  local tree=$source_root/build-release
  if [[ ! -d $tree ]]; then
    mkdir "$tree"
    git -C "$source_root" archive "$release_commit" | tar -x -C "$tree" || return
  fi
  "$tree/deploy/install-packages" build && "$tree/deploy/build" && echo "$tree/build/bin"
}

# Repeats a command until it succeeds. The limit only ends a script that hangs.
await() {
  local deadline=$((SECONDS + 120))
  until "$@" >/dev/null 2>&1; do
    if ((SECONDS > deadline)); then
      echo "gave up waiting for: $*" >&2
      return 1
    fi
    sleep 0.1
  done
}

# start_grid BIN [FLAG...] sets grid_pid, and leaves what `up` printed in up.json.
start_grid() {
  rm -f up.json
  "$1/tscgrid" up --threads 0 --port 0 --web-port 0 --sync-interval 100ms --json "${@:2}" \
    >up.json 2>up.log &
  # shellcheck disable=SC2034
  grid_pid=$!
  await grep -q address up.json
}

# start_worker BIN NAME JOIN [FLAG...] sets worker_pid. Its state is in the folder NAME.
start_worker() {
  "$1/tscgrid-worker" --name "$2" --state-dir "$2" --join "$3" --priority normal --on-battery \
    "${@:4}" 2>"$2.log" &
  # shellcheck disable=SC2034
  worker_pid=$!
}

stop() { kill "$1" && wait "$1"; }

sql() { psql --no-psqlrc --no-align --tuples-only "$(<database.url)" --command "$1"; }

# holds FILTER COMMAND... succeeds if the jq filter is true of the command's output.
holds() { "${@:2}" | jq --exit-status "$1"; }
