<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1"><zone id="testbed" routing="Full">
<host id="S" speed="1Gf"/>
<host id="R100" speed="1Gf"/>
<link id="R100_link" bandwidth="1000Mbps" latency="50ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<route src="S" dst="R100" symmetrical="NO"><link_ctn id="R100_link" direction="DOWN"/></route>
<route src="R100" dst="S" symmetrical="NO"><link_ctn id="R100_link" direction="UP"/></route>
</zone></platform>
