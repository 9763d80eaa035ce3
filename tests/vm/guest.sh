# shellcheck shell=bash
# Runs in the guest, as root, in the folder that it shares with the host: installs the package and
# runs the wanted cases. A case is a function named case_* in a file of cases/. It ends at the first
# command that fails, and what it prints goes to logs/FILE.CASE.txt.
# shellcheck source=tests/vm/helpers.sh
source ./helpers.sh

is_wanted() {
  local pattern
  while read -r pattern; do
    [[ $1 != *"$pattern"* ]] || return 0
  done <wanted
  return 1
}

run_case() {
  local file=$1 function=$2 name=$3 status
  report begin "$name"
  (
    set -eE
    trap 'report failed "line $LINENO of ${BASH_SOURCE[0]}: $BASH_COMMAND"' ERR
    # shellcheck disable=SC1090  # each is checked by itself
    source "$file"
    trap 'kill $(jobs -p) 2>/dev/null || true' EXIT
    "$function"
  ) >"logs/$name.txt" 2>&1 </dev/null
  status=$?
  server_log >>"logs/$name.txt"
  check_log_is_ours
  report end "$status"
  reset_machine
}

mkdir -p logs
stty -F /dev/ttyS1 raw -echo
cat /dev/ttyS1 >/dev/null &  # or QEMU's monitor would wait to be heard
dpkg --install polebank.deb || exit
mkdir /run/alsa-conf.d
cp -a /etc/alsa/conf.d/. /run/alsa-conf.d
reset_machine

for file in cases/*.sh; do
  while read -r function; do
    name=$(basename "$file" .sh).${function#case_}
    if is_wanted "$name"; then run_case "$file" "$function" "$name"; fi
  done < <(grep -o '^case_[a-z0-9_]*' "$file")
done
report finished
sync
