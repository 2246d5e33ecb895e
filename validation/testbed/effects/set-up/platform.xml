<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1"><zone id="testbed" routing="Full">
<host id="S" speed="1Gf"/>
<host id="R2" speed="1Gf"/>
<host id="R10" speed="1Gf"/>
<host id="R30" speed="1Gf"/>
<host id="R60" speed="1Gf"/>
<host id="R120" speed="1Gf"/>
<host id="R240" speed="1Gf"/>
<link id="R2_link" bandwidth="200Mbps" latency="1ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="R10_link" bandwidth="200Mbps" latency="5ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="R30_link" bandwidth="200Mbps" latency="15ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="R60_link" bandwidth="200Mbps" latency="30ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="R120_link" bandwidth="200Mbps" latency="60ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="R240_link" bandwidth="200Mbps" latency="120ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<route src="S" dst="R2" symmetrical="NO"><link_ctn id="R2_link" direction="DOWN"/></route>
<route src="R2" dst="S" symmetrical="NO"><link_ctn id="R2_link" direction="UP"/></route>
<route src="S" dst="R10" symmetrical="NO"><link_ctn id="R10_link" direction="DOWN"/></route>
<route src="R10" dst="S" symmetrical="NO"><link_ctn id="R10_link" direction="UP"/></route>
<route src="S" dst="R30" symmetrical="NO"><link_ctn id="R30_link" direction="DOWN"/></route>
<route src="R30" dst="S" symmetrical="NO"><link_ctn id="R30_link" direction="UP"/></route>
<route src="S" dst="R60" symmetrical="NO"><link_ctn id="R60_link" direction="DOWN"/></route>
<route src="R60" dst="S" symmetrical="NO"><link_ctn id="R60_link" direction="UP"/></route>
<route src="S" dst="R120" symmetrical="NO"><link_ctn id="R120_link" direction="DOWN"/></route>
<route src="R120" dst="S" symmetrical="NO"><link_ctn id="R120_link" direction="UP"/></route>
<route src="S" dst="R240" symmetrical="NO"><link_ctn id="R240_link" direction="DOWN"/></route>
<route src="R240" dst="S" symmetrical="NO"><link_ctn id="R240_link" direction="UP"/></route>
</zone></platform>
