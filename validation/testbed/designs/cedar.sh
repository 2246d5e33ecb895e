# shellcheck shell=bash
# Three regions in a chain, with CUBIC and shallow queues:  T0 A --trunk-- B C --sea-- D E
# shellcheck source=validation/testbed/recorder/cases.sh
. "$(dirname "$0")/../recorder/cases.sh"

network() {
  site T0 240 0.5
  site A 120 2
  site B 60 6
  site C 100 1.5
  site D 180 3
  site E 40 10
  link trunk "$1" "$2"
  link sea 90 27
  connect T0 A
  connect B C
  connect D E
  connect "T0 A" "B C" trunk
  connect "B C" "D E" sea
  connect "T0 A" "D E" trunk sea
}

# The Tier-0 sends three times as often as another site.
ordinary() { pairs "T0 T0 T0 A B C D E" "T0 A B C D E" | xargs testbed-generator --files 9 --spread 1.1 "$@"; }
exported() { testbed-generator --files 16 --median 6 --spread 0.6 "$@" T0,{A,B,C,D,E}; }
drained() { testbed-generator --files 14 --median 4 --spread 0.6 "$@" C,{A,B,D}; }

write_hidden grids/cedar '{"congestion_control": "cubic", "queue_ms": 35,
  "receive_buffer_bytes": {"D": 786432}, "read_bytes_per_s": {"C": 6000000}}'
write_grid cedar 100 5 2.2 3 130 9
