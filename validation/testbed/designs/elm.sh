# shellcheck shell=bash
# Three regions in a triangle, with BBR and deep queues:  T0 A --trunk-- B C --south-- D --north-- T0 A
# shellcheck source=validation/testbed/recorder/cases.sh
. "$(dirname "$0")/../recorder/cases.sh"

network() {
  site T0 180 1
  site A 70 2.5
  site B 140 2
  site C 50 7
  site D 110 4
  link trunk "$1" "$2"
  link north 120 68
  link south 45 48
  connect T0 A
  connect B C
  connect "T0 A" "B C" trunk
  connect "T0 A" D north
  connect "B C" D south
}

# The Tier-0 sends and receives twice as often as another site.
ordinary() { pairs "T0 T0 A B C D" "T0 T0 A B C D" | xargs testbed-generator --files 7 --spread 1.3 "$@"; }
exported() { testbed-generator --files 14 --median 7 --spread 0.7 "$@" T0,{A,B,C,D}; }
drained() { testbed-generator --files 16 --median 6 --spread 0.7 "$@" B,{T0,C,D}; }

write_hidden grids/elm '{"congestion_control": "bbr", "queue_ms": 120,
  "receive_buffer_bytes": {"B": 393216, "D": 2097152}, "read_bytes_per_s": {"A": 4000000, "B": 11000000}}'
write_grid elm 200 2 2 2.2 80 16
