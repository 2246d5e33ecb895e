<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1"><zone id="testbed" routing="Full">
<host id="S" speed="1Gf"/>
<host id="N1" speed="1Gf"/>
<host id="N2" speed="1Gf"/>
<host id="N4" speed="1Gf"/>
<host id="N8" speed="1Gf"/>
<link id="N1_link" bandwidth="400Mbps" latency="25ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="N2_link" bandwidth="400Mbps" latency="25ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="N4_link" bandwidth="400Mbps" latency="25ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="N8_link" bandwidth="400Mbps" latency="25ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<route src="S" dst="N1" symmetrical="NO"><link_ctn id="N1_link" direction="DOWN"/></route>
<route src="N1" dst="S" symmetrical="NO"><link_ctn id="N1_link" direction="UP"/></route>
<route src="S" dst="N2" symmetrical="NO"><link_ctn id="N2_link" direction="DOWN"/></route>
<route src="N2" dst="S" symmetrical="NO"><link_ctn id="N2_link" direction="UP"/></route>
<route src="S" dst="N4" symmetrical="NO"><link_ctn id="N4_link" direction="DOWN"/></route>
<route src="N4" dst="S" symmetrical="NO"><link_ctn id="N4_link" direction="UP"/></route>
<route src="S" dst="N8" symmetrical="NO"><link_ctn id="N8_link" direction="DOWN"/></route>
<route src="N8" dst="S" symmetrical="NO"><link_ctn id="N8_link" direction="UP"/></route>
</zone></platform>
