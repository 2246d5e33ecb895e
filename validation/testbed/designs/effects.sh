# shellcheck shell=bash
# One effect at a time. The sites' numbers are their round trips from S, in milliseconds.
# shellcheck source=validation/testbed/recorder/cases.sh
. "$(dirname "$0")/../recorder/cases.sh"

# effect NAME CONGESTION_CONTROL QUEUE_MS RECEIVE_BUFFERS QUESTION ELEMENTS REQUESTS
effect() {
  write_hidden "effects/$1" "{\"congestion_control\": \"$2\", \"queue_ms\": $3, \"receive_buffer_bytes\": {$4}}"
  write_case "effects/$1" "$5" "${slots:-1}" "$6" "$7"
}

# spoke SITE MBPS ROUND_TRIP_MS: a site with a link of its own from S.
spoke() {
  site "$1" "$2" $(($3 / 2))
  route S "$1" "-$1"
}

trips=(2 10 30 60 120 240)
effect set-up cubic 80 '' "Lone files of 1 kB, on paths of six round trips." \
  "$(host S && for trip in "${trips[@]}"; do spoke "R$trip" 200 "$trip"; done)" \
  "$(for i in "${!trips[@]}"; do
    for round in {0..7}; do request "r${trips[i]}" S "R${trips[i]}" 1000 "$((round * 3)).$((i * 15 + 10))"; done
  done)"

growing_files() {
  local bytes
  for ((bytes = 4000; bytes <= 16384000; bytes *= 2)); do
    for _ in 1 2; do request "b$bytes" S R100 $bytes 0; done
  done
}
slow_start() {
  effect "slow-start-$1" "$2" 80 '' "Lone files that double in size, on a long path." \
    "$(host S && spoke R100 1000 100)" "$(growing_files)"
}
slow_start cubic cubic
slow_start bbr bbr
slow_start reno reno
mtu=1500 slow_start mtu-1500 cubic

# Here W256-40 has a buffer of 256 KiB, and a round trip of 40 ms.
windows=(256-40 256-120 512-80 1024-120 2048-240)
effect window cubic 80 \
  "$(for w in "${windows[@]}"; do echo "\"W$w\": $((${w%-*} * 1024))"; done | paste -sd,)" \
  "Lone files of two sizes, to sites with small receive buffers." \
  "$(host S && for w in "${windows[@]}"; do spoke "W$w" 400 "${w#*-}"; done)" \
  "$(for w in "${windows[@]}"; do
    for mb in 8 24 8 24; do request "w$w" S "W$w" ${mb}000000 0; done
  done)"

# Here N4 receives over four streams. xrdcp gives a stream 8 MiB at a time, so the large file is 16 such pieces.
counts=(1 2 4 8)
columns=$columns,streams effect streams cubic 80 \
  "$(for n in "${counts[@]}"; do echo "\"N$n\": 262144"; done | paste -sd,)" \
  "Lone files over 1 to 8 streams, each of which its window holds back." \
  "$(host S && for n in "${counts[@]}"; do spoke "N$n" 400 50; done)" \
  "$(for n in "${counts[@]}"; do
    for bytes in 1000 $((4 << 20)) $((32 << 20)) $((128 << 20)); do request "n$n" S "N$n" $bytes 0 "$n"; done
  done)"

# Three bottlenecks, each with a near site at 20 ms and a far one. Each path is kept busy by three transfers.
far_trips=(40 80 200)
bottlenecks() {
  local trip
  for trip in "${far_trips[@]}"; do
    site "S$trip" 40 1
    site "near$trip" 1000 9
    site "far$trip" 1000 $((trip / 2 - 1))
    connect "S$trip" "near$trip far$trip"
  done
}
rivals() {
  local trip path
  for trip in "${far_trips[@]}"; do
    for path in "near$trip" "far$trip"; do
      for _ in 1 2 3; do request "$path" "S$trip" "$path" 40000000 0; done
    done
  done
}
for control in cubic bbr reno; do
  for queue in 30 100; do
    slots=3 effect "sharing-$control-$queue" $control $queue '' \
      "A near and a far site share a link, with three long transfers each." "$(bottlenecks)" "$(rivals)"
  done
done

# Two long transfers fill the link from S to R40 after 6 s. Tiny files cross it both ways, before and meanwhile.
probes() {
  local second
  for second in {0..3} {9..28}; do
    request along S R40 1000 "$second.0"
    request against R40 S 1000 "$second.5"
  done
  for _ in 1 2; do request long S R40 70000000 6; done
}
for control in cubic bbr; do
  slots=8 effect "full-queue-$control" $control 100 '' "Files of 1 kB, while long transfers fill the link's queue." \
    "$(host S && spoke R40 40 40)" "$(probes)"
done
