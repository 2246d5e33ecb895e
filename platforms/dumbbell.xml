<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- Three sites on each side of one 10 Gb/s bottleneck. The figures are illustrative. -->
<platform version="4.1">
  <zone id="world" routing="Floyd">
    <host id="west1" speed="1Gf"/>
    <host id="west2" speed="1Gf"/>
    <host id="west3" speed="1Gf"/>
    <host id="east1" speed="1Gf"/>
    <host id="east2" speed="1Gf"/>
    <host id="east3" speed="1Gf"/>
    <router id="west"/>
    <router id="east"/>

    <link id="west1_access" bandwidth="10Gbps" latency="1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="west2_access" bandwidth="10Gbps" latency="1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="west3_access" bandwidth="10Gbps" latency="1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="east1_access" bandwidth="10Gbps" latency="1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="east2_access" bandwidth="10Gbps" latency="1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="east3_access" bandwidth="10Gbps" latency="1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="bottleneck" bandwidth="10Gbps" latency="20ms" sharing_policy="SPLITDUPLEX"/>

    <route src="west1" dst="west"><link_ctn id="west1_access" direction="UP"/></route>
    <route src="west2" dst="west"><link_ctn id="west2_access" direction="UP"/></route>
    <route src="west3" dst="west"><link_ctn id="west3_access" direction="UP"/></route>
    <route src="east1" dst="east"><link_ctn id="east1_access" direction="UP"/></route>
    <route src="east2" dst="east"><link_ctn id="east2_access" direction="UP"/></route>
    <route src="east3" dst="east"><link_ctn id="east3_access" direction="UP"/></route>
    <route src="west" dst="east"><link_ctn id="bottleneck" direction="UP"/></route>
  </zone>
</platform>
