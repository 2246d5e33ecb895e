#!/bin/bash
# Records one case into a folder: record.sh PROGRAMS CASE HIDDEN_JSON OUT.
# deploy/testbed starts it as the first process of new PID, mount, network and host-name namespaces.
# So however it ends, the kernel ends every server and client, and removes every site and file.
set -euo pipefail
programs=$1 case=$2 hidden=$3 out=$4
if (($$ != 1)); then
  echo "Run deploy/testbed, which gives this script its namespaces." >&2
  exit 2
fi

# RFC 5737 keeps these addresses off real networks. No site has a route to any other.
subnet=192.0.2
mapfile -t sites < <(sed -n 's/^<host id="\([^"]*\)".*/\1/p' "$case/platform.xml")
mtu=$(sed -n 's/.*<prop id="mtu" value="\([0-9]*\)".*/\1/p' "$case/platform.xml" | sort -n | sed -n 1p)

setting() { jq -r --arg site "${2-}" "$1" "$hidden"; }

# Fails unless the command succeeds within 20 seconds.
await() {
  local until=$((SECONDS + 20))
  until "$@"; do
    if ((SECONDS > until)); then
      echo "Gave up waiting for: $*" >&2
      find /run -maxdepth 1 -name "*.log" -exec tail -n 5 {} + >&2
      exit 1
    fi
    sleep 0.1
  done
}
is_linked() { [[ $(ip -n "$1" link show wan) == *LOWER_UP* ]]; }
is_serving() { grep -qs 'initialization completed' "/run/$1.log" && [[ $(ss -N "$1" -Hlt 'sport = 1094') ]]; }

# Names are looked up in a file, so that no time goes to DNS.
make_names() {
  echo "127.0.0.1 localhost" >/run/hosts
  for i in "${!sites[@]}"; do
    echo "$subnet.$((i + 1)) ${sites[i]}.testbed ${sites[i]}"
  done >>/run/hosts
  printf '%s: files\n' passwd group hosts services protocols >/run/nsswitch.conf
  mount --bind /run/hosts /etc/hosts
  mount --bind /run/nsswitch.conf /etc/nsswitch.conf
  hostname localhost
}

make_site() {
  local site=$1 address=$2 usual=$((16 << 20))
  ip netns add "$site"
  ip netns exec "$site" sysctl -q net.ipv4.tcp_wmem="4096 16384 $usual" \
    net.ipv4.tcp_rmem="4096 131072 $(setting ".receive_buffer_bytes[\$site] // $usual" "$site")"
  ip -n "$site" -batch - <<END
link set lo up
tuntap add wan mode tun
address add $address/32 dev wan
link set wan mtu ${mtu:-1500} txqueuelen 10000 up
route add $subnet.0/24 dev wan congctl $(setting .congestion_control)
END
}

start_server() {
  local site=$1 throttle
  throttle=$(setting ".read_bytes_per_s[\$site] // empty" "$site")
  {
    printf '%s\n' "all.export / r/o" "oss.localroot /run/files" "all.adminpath /run/admin/$site" \
      "all.pidpath /run/admin/$site"
    [[ -z $throttle ]] || printf '%s\n' "xrootd.fslib throttle default" "throttle.throttle data $throttle"
  } >"/run/$site.cfg"
  install -d -o nobody "/run/admin/$site"
  # shellcheck disable=SC2016 # The inner shell expands them.
  ip netns exec "$site" unshare --uts sh -c 'hostname "$0" && exec "$@"' "$site.testbed" \
    setpriv --reuid nobody --regid nogroup --clear-groups xrootd -I v4 -c "/run/$site.cfg" &>"/run/$site.log" &
}

umask 022
mount -t tmpfs -o mode=755 testbed /run
mkdir /run/files
cd /run
make_names
for i in "${!sites[@]}"; do
  make_site "${sites[i]}" "$subnet.$((i + 1))"
done
# Everything runs ahead of the machine's other work, and the links ahead of the sites.
chrt --fifo 20 "$programs/testbed-emulator" "$case/platform.xml" "$(setting .queue_ms)" >"$out/packets.json" &
emulator=$!
for site in "${sites[@]}"; do
  await is_linked "$site"
  start_server "$site"
done
for site in "${sites[@]}"; do
  await is_serving "$site"
done
"$programs/testbed-driver" "$case/requests.csv" "$(jq .slots_per_pair "$case/case.json")" /run/files \
  >"$out/measured.csv" &
driver=$!
# If the emulator ends first, it has said why.
wait -n $driver $emulator
kill $emulator
wait $emulator
