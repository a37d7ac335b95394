# shellcheck shell=sh disable=SC2034
# Where things go, for install.sh and uninstall.sh. $root is empty, or a folder that stands for the disk.
: "${root=}"

fail() {
  printf '%s\n' "$1" >&2
  exit "${2:-1}"
}

[ -n "$root" ] || [ "$(id -u)" = 0 ] || fail "Run this with sudo."
[ -z "$root" ] || root=$(mkdir -p "$root" && CDPATH='' cd -P -- "$root" && pwd)

# Excel's sandbox lets it load a driver from here, and not from /usr/local.
odbc=$root/Library/ODBC
folder=$odbc/fmsql
fmsql=$folder/bin/fmsql
link=$root/usr/local/bin/fmsql
application=$root/Applications/fmsql.app

# The agent belongs to whoever ran sudo.
user=${SUDO_USER:-$(id -un)}
home=$root$(dscl . -read "/Users/$user" NFSHomeDirectory 2>/dev/null | sed 's/^[^ ]* //')
[ "$home" != "$root" ] || home=$root/Users/$user
label=fmsql.host
agent=$home/Library/LaunchAgents/$label.plist
session=gui/$(id -u "$user")

export ODBCSYSINI="$odbc" ODBCINSTINI=odbcinst.ini ODBCINI="$home/Library/ODBC/odbc.ini"

as_user() {
  if [ "$user" = "$(id -un)" ]; then "$@"; else sudo -H -u "$user" "$@"; fi
}

stop_agent() {
  if [ -z "$root" ] && [ -f "$agent" ]; then launchctl bootout "$session/$label" 2>/dev/null || true; fi
}

# Another program of that name is left alone.
remove_application() {
  if grep -qs '>fmsql\.console<' "$application/Contents/Info.plist"; then rm -r "$application"; fi
}

# files.txt lists what was installed, each folder after its files. Nothing else is deleted, so a database never is.
delete_listed_files() {
  [ -f "$folder/files.txt" ] || return 0
  (
    cd "$folder" || exit
    tr '\n' '\0' <files.txt | xargs -0 rm -df 2>/dev/null || true
    rm files.txt
  )
}
