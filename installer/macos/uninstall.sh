#!/bin/sh
# Removes fmsql, its launchd agent and the DSNs that use it. Databases stay.
set -eu

root='' clears_cache=''
while [ $# -gt 0 ]; do
  case $1:${2+given} in
    --root:given) root=$2 && shift ;;
    --clear-cache:*) clears_cache=y ;;
    *) echo 'Usage: sudo ./uninstall.sh [--clear-cache] [--root FOLDER]' >&2 && exit 2 ;;
  esac
  shift
done
# shellcheck source=installer/macos/places.sh
. "$(dirname "$0")/places.sh"

# fmsql keeps an unencrypted copy of the data in each FileMaker file that it opens.
settle_cache() {
  cache=$home/Library/Caches/fmsql
  set -- "$cache"/*.fmsql
  [ -f "$1" ] || return 0
  if [ -z "$clears_cache" ] && [ -t 0 ]; then
    printf 'Delete the unencrypted copies of your FileMaker files in %s? [y/N] ' "$cache"
    read -r clears_cache || true
  fi
  case $clears_cache in
    [Yy]*) as_user rm -rf "$cache" ;;
    *) echo "Unencrypted copies of your FileMaker files were kept in $cache." ;;
  esac
}

[ -x "$fmsql" ] || fail "fmsql is not installed in $folder."
stop_agent
rm -f "$agent"
"$fmsql" driver uninstall --all --dsns
if [ "$(readlink "$link")" = "$fmsql" ]; then rm "$link"; fi
remove_application
delete_listed_files
rmdir "$folder" 2>/dev/null || echo "Other files are in $folder, so it was kept."
settle_cache
echo 'Removed fmsql'
