# Lets `.ci/run` take steps in the foreground and in the background. A failure of either ends it.

declare -A running=()
left_out=()
logs=target/ci-logs
mkdir -p "$logs"

step() { printf '\n== %s (at %s s)\n' "$1" "$SECONDS"; }

# `start NAME COMMAND...` runs the command in the background, and keeps its output for `finish`.
start() {
  # Job control gives the command a process group, so that `stop_all` reaches its children too.
  set -m
  { time "${@:2}"; } </dev/null >"$logs/$1" 2>&1 &
  running[$1]=$!
  set +m
}

# `finish NAME` waits for that command, shows its output, and fails if the command has failed.
finish() {
  local status=0
  wait "${running[$1]}" || status=$?
  unset "running[$1]"
  step "$1, from the background"
  cat "$logs/$1"
  [ "$status" = 0 ] || { echo "error: the step \"$1\" failed" >&2; exit "$status"; }
}

finish_all() {
  for name in "${!running[@]}"; do finish "$name"; done
}

stop_all() {
  for group in "${running[@]}"; do kill -- "-$group" 2>/dev/null || true; done
}
trap stop_all EXIT

# `leave_out WHAT` warns of a comparison that cannot run, and `repeat_warnings` does so again.
leave_out() {
  left_out+=("WARNING: LEFT OUT: $1")
  echo "${left_out[-1]}"
}

repeat_warnings() {
  for warning in "${left_out[@]}"; do echo "$warning"; done
}
