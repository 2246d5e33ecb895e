<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- A Tier-0, three Tier-1s, a farm and a cloud region, round one exchange. The figures are illustrative. -->
<platform version="4.1">
  <zone id="world" routing="Floyd">
    <host id="T0" speed="1Gf"/>
    <host id="T1_DE" speed="1Gf"/>
    <host id="T1_UK" speed="1Gf"/>
    <host id="T1_US" speed="1Gf"/>
    <host id="FARM" speed="1Gf"/>
    <host id="CLOUD" speed="1Gf"/>
    <router id="exchange"/>

    <link id="to_T0" bandwidth="20Gbps" latency="2ms" sharing_policy="SPLITDUPLEX"/>
    <link id="to_T1_DE" bandwidth="10Gbps" latency="4ms" sharing_policy="SPLITDUPLEX"/>
    <link id="to_T1_UK" bandwidth="10Gbps" latency="7ms" sharing_policy="SPLITDUPLEX"/>
    <link id="to_T1_US" bandwidth="10Gbps" latency="45ms" sharing_policy="SPLITDUPLEX"/>
    <link id="to_FARM" bandwidth="5Gbps" latency="3ms" sharing_policy="SPLITDUPLEX"/>
    <link id="to_CLOUD" bandwidth="10Gbps" latency="5ms" sharing_policy="SPLITDUPLEX"/>

    <route src="exchange" dst="T0"><link_ctn id="to_T0" direction="UP"/></route>
    <route src="exchange" dst="T1_DE"><link_ctn id="to_T1_DE" direction="UP"/></route>
    <route src="exchange" dst="T1_UK"><link_ctn id="to_T1_UK" direction="UP"/></route>
    <route src="exchange" dst="T1_US"><link_ctn id="to_T1_US" direction="UP"/></route>
    <route src="exchange" dst="FARM"><link_ctn id="to_FARM" direction="UP"/></route>
    <route src="exchange" dst="CLOUD"><link_ctn id="to_CLOUD" direction="UP"/></route>
  </zone>
</platform>
