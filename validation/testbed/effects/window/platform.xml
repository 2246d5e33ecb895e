<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1"><zone id="testbed" routing="Full">
<host id="S" speed="1Gf"/>
<host id="W256-40" speed="1Gf"/>
<host id="W256-120" speed="1Gf"/>
<host id="W512-80" speed="1Gf"/>
<host id="W1024-120" speed="1Gf"/>
<host id="W2048-240" speed="1Gf"/>
<link id="W256-40_link" bandwidth="400Mbps" latency="20ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="W256-120_link" bandwidth="400Mbps" latency="60ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="W512-80_link" bandwidth="400Mbps" latency="40ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="W1024-120_link" bandwidth="400Mbps" latency="60ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="W2048-240_link" bandwidth="400Mbps" latency="120ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<route src="S" dst="W256-40" symmetrical="NO"><link_ctn id="W256-40_link" direction="DOWN"/></route>
<route src="W256-40" dst="S" symmetrical="NO"><link_ctn id="W256-40_link" direction="UP"/></route>
<route src="S" dst="W256-120" symmetrical="NO"><link_ctn id="W256-120_link" direction="DOWN"/></route>
<route src="W256-120" dst="S" symmetrical="NO"><link_ctn id="W256-120_link" direction="UP"/></route>
<route src="S" dst="W512-80" symmetrical="NO"><link_ctn id="W512-80_link" direction="DOWN"/></route>
<route src="W512-80" dst="S" symmetrical="NO"><link_ctn id="W512-80_link" direction="UP"/></route>
<route src="S" dst="W1024-120" symmetrical="NO"><link_ctn id="W1024-120_link" direction="DOWN"/></route>
<route src="W1024-120" dst="S" symmetrical="NO"><link_ctn id="W1024-120_link" direction="UP"/></route>
<route src="S" dst="W2048-240" symmetrical="NO"><link_ctn id="W2048-240_link" direction="DOWN"/></route>
<route src="W2048-240" dst="S" symmetrical="NO"><link_ctn id="W2048-240_link" direction="UP"/></route>
</zone></platform>
