<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <!-- Derived by petaflow. Each bandwidth is fitted to the peak that a trace shows. -->
  <zone id="(derived grid)" routing="Cluster">
    <host id="A" speed="1Gf"/>
    <link id="A_out" bandwidth="1250000000Bps" latency="0s"/>
    <link id="A_in" bandwidth="1250000000Bps" latency="0s"/>
    <host_link id="A" up="A_out" down="A_in"/>
    <host id="B" speed="1Gf"/>
    <link id="B_out" bandwidth="1250000000Bps" latency="0s"/>
    <link id="B_in" bandwidth="1250000000Bps" latency="0s"/>
    <host_link id="B" up="B_out" down="B_in"/>
    <host id="C" speed="1Gf"/>
    <link id="C_out" bandwidth="1250000000Bps" latency="0s"/>
    <link id="C_in" bandwidth="1250000000Bps" latency="0s"/>
    <host_link id="C" up="C_out" down="C_in"/>
  </zone>
</platform>
