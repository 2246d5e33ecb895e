<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1"><zone id="testbed" routing="Full">
<host id="S" speed="1Gf"/>
<host id="R40" speed="1Gf"/>
<link id="R40_link" bandwidth="40Mbps" latency="20ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<route src="S" dst="R40" symmetrical="NO"><link_ctn id="R40_link" direction="DOWN"/></route>
<route src="R40" dst="S" symmetrical="NO"><link_ctn id="R40_link" direction="UP"/></route>
</zone></platform>
