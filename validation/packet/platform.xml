<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- One link from A to B, and a dumbbell with four hosts at each side. -->
<platform version="4.1">
  <zone id="world" routing="Floyd">
    <host id="A" speed="1Gf"/>
    <host id="B" speed="1Gf"/>
    <host id="S1" speed="1Gf"/>
    <host id="S2" speed="1Gf"/>
    <host id="S3" speed="1Gf"/>
    <host id="S4" speed="1Gf"/>
    <host id="D1" speed="1Gf"/>
    <host id="D2" speed="1Gf"/>
    <host id="D3" speed="1Gf"/>
    <host id="D4" speed="1Gf"/>
    <router id="left"/>
    <router id="right"/>
    <link id="direct" bandwidth="100Mbps" latency="1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="core" bandwidth="100Mbps" latency="1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="in1" bandwidth="1Gbps" latency="0.1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="in2" bandwidth="1Gbps" latency="0.1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="in3" bandwidth="1Gbps" latency="0.1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="in4" bandwidth="1Gbps" latency="0.1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="out1" bandwidth="1Gbps" latency="0.1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="out2" bandwidth="1Gbps" latency="0.1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="out3" bandwidth="1Gbps" latency="0.1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="out4" bandwidth="1Gbps" latency="0.1ms" sharing_policy="SPLITDUPLEX"/>
    <route src="A" dst="B"><link_ctn id="direct" direction="UP"/></route>
    <route src="left" dst="right"><link_ctn id="core" direction="UP"/></route>
    <route src="S1" dst="left"><link_ctn id="in1" direction="UP"/></route>
    <route src="S2" dst="left"><link_ctn id="in2" direction="UP"/></route>
    <route src="S3" dst="left"><link_ctn id="in3" direction="UP"/></route>
    <route src="S4" dst="left"><link_ctn id="in4" direction="UP"/></route>
    <route src="right" dst="D1"><link_ctn id="out1" direction="UP"/></route>
    <route src="right" dst="D2"><link_ctn id="out2" direction="UP"/></route>
    <route src="right" dst="D3"><link_ctn id="out3" direction="UP"/></route>
    <route src="right" dst="D4"><link_ctn id="out4" direction="UP"/></route>
  </zone>
</platform>
