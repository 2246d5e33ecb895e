<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- A client and seven elements. Only the limits of 40 and 20 MB/s are the paper's. -->
<platform version="4.1">
  <zone id="world" routing="Floyd">
    <host id="client" speed="1Gf"/>
    <host id="E1" speed="1Gf"/>
    <host id="E2" speed="1Gf"/>
    <host id="E3" speed="1Gf"/>
    <host id="E4" speed="1Gf"/>
    <host id="E5" speed="1Gf"/>
    <host id="E6" speed="1Gf"/>
    <host id="E7" speed="1Gf"/>
    <router id="core"/>
    <link id="client" bandwidth="40MBps" latency="10ms" sharing_policy="SPLITDUPLEX"/>
    <link id="E1" bandwidth="18MBps" latency="10ms" sharing_policy="SPLITDUPLEX"/>
    <link id="E2" bandwidth="18MBps" latency="10ms" sharing_policy="SPLITDUPLEX"/>
    <link id="E3" bandwidth="18MBps" latency="10ms" sharing_policy="SPLITDUPLEX"/>
    <link id="E4" bandwidth="18MBps" latency="10ms" sharing_policy="SPLITDUPLEX"/>
    <link id="E5" bandwidth="18MBps" latency="10ms" sharing_policy="SPLITDUPLEX"/>
    <link id="E6" bandwidth="18MBps" latency="10ms" sharing_policy="SPLITDUPLEX"/>
    <link id="E7" bandwidth="18MBps" latency="10ms" sharing_policy="SPLITDUPLEX"/>
    <route src="client" dst="core"><link_ctn id="client" direction="UP"/></route>
    <route src="E1" dst="core"><link_ctn id="E1" direction="UP"/></route>
    <route src="E2" dst="core"><link_ctn id="E2" direction="UP"/></route>
    <route src="E3" dst="core"><link_ctn id="E3" direction="UP"/></route>
    <route src="E4" dst="core"><link_ctn id="E4" direction="UP"/></route>
    <route src="E5" dst="core"><link_ctn id="E5" direction="UP"/></route>
    <route src="E6" dst="core"><link_ctn id="E6" direction="UP"/></route>
    <route src="E7" dst="core"><link_ctn id="E7" direction="UP"/></route>
  </zone>
</platform>
