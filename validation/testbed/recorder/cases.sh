# shellcheck shell=bash
# What the designs write their cases with.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

columns=type,dataset,source,destination,size,t_submit
mtu=9000

host() { printf '<host id="%s" speed="1Gf"/>\n' "$@"; }

# link NAME MBPS ONE_WAY_MS
link() {
  printf '<link id="%s_link" bandwidth="%sMbps" latency="%sms" sharing_policy="SPLITDUPLEX">' "$1" "$2" "$3"
  printf '<prop id="mtu" value="%s"/></link>\n' "$mtu"
}

# site NAME MBPS ONE_WAY_MS: a host, and an access link of its name.
site() {
  host "$1"
  link "$@"
}

# route SOURCE DESTINATION LINK...: both ways. From the source it goes up each link, but down a -LINK.
route() {
  local there='' back='' hop directions
  for hop in "${@:3}"; do
    directions=(UP DOWN)
    [[ $hop != -* ]] || directions=(DOWN UP)
    there+="<link_ctn id=\"${hop#-}_link\" direction=\"${directions[0]}\"/>"
    back="<link_ctn id=\"${hop#-}_link\" direction=\"${directions[1]}\"/>$back"
  done
  printf '<route src="%s" dst="%s" symmetrical="NO">%s</route>\n' "$1" "$2" "$there" "$2" "$1" "$back"
}

# connect "SITE..." "SITE..." TRUNK...: routes over access links, from each site of one region to each of another.
connect() {
  local source destination
  for source in $1; do
    for destination in $2; do
      route "$source" "$destination" "$source" "${@:3}" "-$destination"
    done
  done
}

# pairs "SITE..." "SITE...": each SOURCE,DESTINATION of two different sites.
pairs() {
  local source destination
  for source in $1; do
    for destination in $2; do
      [[ $source == "$destination" ]] || echo "$source,$destination"
    done
  done
}

# request DATASET SOURCE DESTINATION BYTES SECONDS [STREAMS]
request() {
  local IFS=,
  echo "transfer,$*"
}

# write_hidden FOLDER JSON
write_hidden() {
  mkdir -p "$1"
  jq . <<<"$2" >"$1/hidden.json"
}

# write_case FOLDER QUESTION SLOTS_PER_PAIR ELEMENTS REQUESTS
# It keeps a case's recordings only if they are still of this platform, these slots and these requests.
write_case() {
  local folder=$1 elements=$4 kind platform requests
  platform=$(
    echo '<?xml version="1.0"?>'
    echo '<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">'
    echo '<platform version="4.1"><zone id="testbed" routing="Full">'
    for kind in host link route; do grep "^<$kind " <<<"$elements"; done
    echo '</zone></platform>'
  )
  requests=$columns$'\n'$(sort --stable -t, -k6,6g <<<"$5")
  mkdir -p "$folder"
  if ! cmp -s - "$folder/platform.xml" <<<"$platform" || ! cmp -s - "$folder/requests.csv" <<<"$requests" ||
    [[ $(jq .slots_per_pair "$folder/case.json") != "$3" ]]; then
    rm -f "$folder"/measured{,-again}.csv
    echo '{}' >"$folder/case.json"
    echo "$folder is to be recorded."
  fi
  echo "$platform" >"$folder/platform.xml"
  echo "$requests" >"$folder/requests.csv"
  local described
  described=$(jq --arg question "$2" ".question = \$question | .slots_per_pair = $3" "$folder/case.json")
  echo "$described" >"$folder/case.json"
}

# write_grid NAME SEED SLOTS_PER_PAIR GAP_S MEDIAN_MB TRUNK_MBPS TRUNK_MS
# The design defines `network TRUNK_MBPS TRUNK_MS`, and `ordinary`, `exported` and `drained`, which pass
# their arguments to the generator.
write_grid() {
  local grid=grids/$1 seed=$2 slots=$3 gap=$4 median=$5 mbps=$6 ms=$7 usual campaign
  traffic() { ordinary --seed $((seed + $1)) --seconds "$2" --gap "$3" --median "$4"; }
  times() { jq -n "$1 * $2"; }
  usual=$(network "$mbps" "$ms")
  write_case "$grid/history" "Ordinary production: the log to learn from." "$slots" "$usual" \
    "$(traffic 0 480 "$gap" "$median")"
  write_case "$grid/double-load" "Twice the traffic." "$slots" "$usual" \
    "$(traffic 1 60 "$(times "$gap" 0.5)" "$median")"
  write_case "$grid/small-files" "Files a tenth of the size, at twice the rate." "$slots" "$usual" \
    "$(traffic 2 50 "$(times "$gap" 0.5)" "$(times "$median" 0.1)")"
  write_case "$grid/drain" "One site is emptied to three others." "$slots" "$usual" \
    "$(drained --seed $((seed + 3)) --campaign drain --seconds 1)"

  campaign=$(
    traffic 4 50 "$gap" "$median"
    exported --seed $((seed + 5)) --campaign export --seconds 5
  )
  write_case "$grid/export" "A campaign from the Tier-0 to every site." "$slots" "$usual" "$campaign"
  write_case "$grid/export-double-trunk" "That campaign, with twice the trunk's bandwidth." "$slots" \
    "$(network $((mbps * 2)) "$ms")" "$campaign"
  write_case "$grid/export-half-trunk" "That campaign, with half the trunk's bandwidth." "$slots" \
    "$(network $((mbps / 2)) "$ms")" "$campaign"
  write_case "$grid/export-far-trunk" "That campaign, with four times the trunk's latency." "$slots" \
    "$(network "$mbps" $((ms * 4)))" "$campaign"
  write_case "$grid/export-one-slot" "That campaign, with one transfer at a time for each pair." 1 "$usual" "$campaign"
  write_case "$grid/export-many-slots" "That campaign, with 12 transfers at a time for each pair." 12 "$usual" "$campaign"
}
