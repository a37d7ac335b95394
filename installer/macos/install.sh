#!/bin/sh
# Installs or upgrades fmsql, and registers it with iODBC.
set -eu
umask 022

usage='Usage: sudo ./install.sh [options]

  --dsn NAME --database FILE  add a system DSN for a file
  --serve FOLDER              serve FOLDER on loopback whenever you are logged in, as Excel needs;
                              the DSN then goes through this host, and FILE is a name in FOLDER
  --port NUMBER               the port of that host, if not 2399
  --account NAME              add this account to FILE and share it; the password is asked for
  --privilege-set SET         that of the account, if not "Read-Only Access"
  --filemaker-name            also answer to the name "FileMaker ODBC"
  --root FOLDER               install under FOLDER instead of /, and start nothing'

source=$(CDPATH='' cd -P -- "$(dirname "$0")" && pwd)
root='' dsn='' database='' served='' port=2399 account='' privileges='Read-Only Access' second_name=''
while [ $# -gt 0 ]; do
  case $1:${2+given} in
    --dsn:given) dsn=$2 && shift ;;
    --database:given) database=$2 && shift ;;
    --serve:given) served=$2 && shift ;;
    --port:given) port=$2 && shift ;;
    --account:given) account=$2 && shift ;;
    --privilege-set:given) privileges=$2 && shift ;;
    --root:given) root=$2 && shift ;;
    --filemaker-name:*) second_name='FileMaker ODBC' ;;
    --help:*) echo "$usage" && exit ;;
    *) echo "$usage" >&2 && exit 2 ;;
  esac
  shift
done
# shellcheck source=installer/macos/places.sh
. "$source/places.sh"

check_request() {
  [ "${dsn:+given}" = "${database:+given}" ] || fail '--dsn and --database go together.' 2
  [ -z "$account" ] || [ -n "${served:+$database}" ] || fail '--account needs --serve, --dsn and --database.' 2
  case $port in '' | *[!0-9]* | 0* | ??????*) port=0 ;; esac
  if [ "$port" -lt 1 ] || [ "$port" -gt 65535 ]; then fail 'The port must be from 1 to 65535.' 2; fi
  if [ -n "$served" ]; then
    [ -d "$served" ] || fail "There is no folder $served." 2
    served=$(CDPATH='' cd -P -- "$served" && pwd)
    database=${database:+$served/${database##*/}}
  fi
  [ -z "$database" ] || [ -f "$database" ] || fail "There is no file $database." 2
  if [ -z "$root" ]; then xattr -dr com.apple.quarantine "$source" 2>/dev/null || true; fi
  "$source/build/Release/node" --version >/dev/null 2>&1 ||
    fail 'This archive does not run here. Apple silicon takes arm64 and Intel x64, on macOS 13.5 or later.'
}

# Files are replaced and not overwritten, since macOS kills a process whose signed code changes.
copy_files() {
  if [ "$source" != "$folder" ]; then
    delete_listed_files
    mkdir -p "$folder"
    cp -R "$source/." "$folder"
    chmod -R a+rX "$folder/bin" "$folder/build" "$folder/dist" "$folder/node_modules" "$folder/package.json"
  fi
  mkdir -p "$(dirname "$link")"
  if [ ! -e "$link" ] && [ ! -L "$link" ]; then ln -s "$fmsql" "$link"; fi
}

copy_application() {
  remove_application
  [ ! -e "$application" ] || return 0
  mkdir -p "$(dirname "$application")"
  cp -R "$folder/fmsql.app" "$application"
  chmod -R a+rX "$application"
}

xml() { printf '%s' "$1" | sed 's/&/\&amp;/g; s/</\&lt;/g; s/>/\&gt;/g'; }

write_agent() {
  as_user mkdir -p "$home/Library/LaunchAgents" "$home/Library/Logs"
  as_user tee "$agent" >/dev/null <<PLIST
<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>Label</key><string>$label</string>
  <key>ProgramArguments</key>
  <array>
    <string>$(xml "$fmsql")</string>
    <string>serve</string>
    <string>$(xml "$served")</string>
    <string>--port</string>
    <string>$port</string>
  </array>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><true/>
  <key>ProcessType</key><string>Interactive</string>
  <key>StandardOutPath</key><string>$(xml "$home/Library/Logs/fmsql.log")</string>
  <key>StandardErrorPath</key><string>$(xml "$home/Library/Logs/fmsql.log")</string>
</dict>
</plist>
PLIST
  echo "Wrote $agent"
}

start_agent() {
  if [ -n "$root" ] || [ ! -f "$agent" ]; then return; fi
  launchctl bootstrap "$session" "$agent" || echo 'The host will start when you next log in.'
}

# Only a DSN of fmsql's own is replaced: `dsn remove` keeps any other, and `dsn add` then refuses the name.
add_dsn() {
  "$fmsql" dsn remove --system -- "$dsn" >/dev/null 2>&1 || true
  if [ -z "$served" ]; then
    "$fmsql" dsn add --system -- "$dsn" "$database"
    return
  fi
  name=${database##*/}
  "$fmsql" dsn add --system --server 127.0.0.1 --port "$port" ${account:+--user "$account"} -- "$dsn" "${name%.*}"
}

share() {
  as_user "$fmsql" account add --privilege-set "$privileges" -- "$database" "$account" &&
    as_user "$fmsql" share --privilege-set "$privileges" -- "$database"
}

check_request
stop_agent
copy_files
copy_application
"$fmsql" driver install
status=0
[ -z "$second_name" ] || "$fmsql" driver install --name "$second_name" || status=3
[ -z "$account" ] || share || status=3
[ -z "$served" ] || write_agent
start_agent
[ -z "$dsn" ] || add_dsn || status=3
[ "$status" = 0 ] || fail 'fmsql is installed, but not all that was asked for.' "$status"
echo "Installed fmsql in $folder. To see a file, open fmsql in Applications."
