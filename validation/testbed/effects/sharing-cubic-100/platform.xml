<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1"><zone id="testbed" routing="Full">
<host id="S40" speed="1Gf"/>
<host id="near40" speed="1Gf"/>
<host id="far40" speed="1Gf"/>
<host id="S80" speed="1Gf"/>
<host id="near80" speed="1Gf"/>
<host id="far80" speed="1Gf"/>
<host id="S200" speed="1Gf"/>
<host id="near200" speed="1Gf"/>
<host id="far200" speed="1Gf"/>
<link id="S40_link" bandwidth="40Mbps" latency="1ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="near40_link" bandwidth="1000Mbps" latency="9ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="far40_link" bandwidth="1000Mbps" latency="19ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="S80_link" bandwidth="40Mbps" latency="1ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="near80_link" bandwidth="1000Mbps" latency="9ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="far80_link" bandwidth="1000Mbps" latency="39ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="S200_link" bandwidth="40Mbps" latency="1ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="near200_link" bandwidth="1000Mbps" latency="9ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="far200_link" bandwidth="1000Mbps" latency="99ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<route src="S40" dst="near40" symmetrical="NO"><link_ctn id="S40_link" direction="UP"/><link_ctn id="near40_link" direction="DOWN"/></route>
<route src="near40" dst="S40" symmetrical="NO"><link_ctn id="near40_link" direction="UP"/><link_ctn id="S40_link" direction="DOWN"/></route>
<route src="S40" dst="far40" symmetrical="NO"><link_ctn id="S40_link" direction="UP"/><link_ctn id="far40_link" direction="DOWN"/></route>
<route src="far40" dst="S40" symmetrical="NO"><link_ctn id="far40_link" direction="UP"/><link_ctn id="S40_link" direction="DOWN"/></route>
<route src="S80" dst="near80" symmetrical="NO"><link_ctn id="S80_link" direction="UP"/><link_ctn id="near80_link" direction="DOWN"/></route>
<route src="near80" dst="S80" symmetrical="NO"><link_ctn id="near80_link" direction="UP"/><link_ctn id="S80_link" direction="DOWN"/></route>
<route src="S80" dst="far80" symmetrical="NO"><link_ctn id="S80_link" direction="UP"/><link_ctn id="far80_link" direction="DOWN"/></route>
<route src="far80" dst="S80" symmetrical="NO"><link_ctn id="far80_link" direction="UP"/><link_ctn id="S80_link" direction="DOWN"/></route>
<route src="S200" dst="near200" symmetrical="NO"><link_ctn id="S200_link" direction="UP"/><link_ctn id="near200_link" direction="DOWN"/></route>
<route src="near200" dst="S200" symmetrical="NO"><link_ctn id="near200_link" direction="UP"/><link_ctn id="S200_link" direction="DOWN"/></route>
<route src="S200" dst="far200" symmetrical="NO"><link_ctn id="S200_link" direction="UP"/><link_ctn id="far200_link" direction="DOWN"/></route>
<route src="far200" dst="S200" symmetrical="NO"><link_ctn id="far200_link" direction="UP"/><link_ctn id="S200_link" direction="DOWN"/></route>
</zone></platform>
