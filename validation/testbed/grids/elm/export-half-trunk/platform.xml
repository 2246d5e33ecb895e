<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1"><zone id="testbed" routing="Full">
<host id="T0" speed="1Gf"/>
<host id="A" speed="1Gf"/>
<host id="B" speed="1Gf"/>
<host id="C" speed="1Gf"/>
<host id="D" speed="1Gf"/>
<link id="T0_link" bandwidth="180Mbps" latency="1ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="A_link" bandwidth="70Mbps" latency="2.5ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="B_link" bandwidth="140Mbps" latency="2ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="C_link" bandwidth="50Mbps" latency="7ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="D_link" bandwidth="110Mbps" latency="4ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="trunk_link" bandwidth="40Mbps" latency="16ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="north_link" bandwidth="120Mbps" latency="68ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<link id="south_link" bandwidth="45Mbps" latency="48ms" sharing_policy="SPLITDUPLEX"><prop id="mtu" value="9000"/></link>
<route src="T0" dst="A" symmetrical="NO"><link_ctn id="T0_link" direction="UP"/><link_ctn id="A_link" direction="DOWN"/></route>
<route src="A" dst="T0" symmetrical="NO"><link_ctn id="A_link" direction="UP"/><link_ctn id="T0_link" direction="DOWN"/></route>
<route src="B" dst="C" symmetrical="NO"><link_ctn id="B_link" direction="UP"/><link_ctn id="C_link" direction="DOWN"/></route>
<route src="C" dst="B" symmetrical="NO"><link_ctn id="C_link" direction="UP"/><link_ctn id="B_link" direction="DOWN"/></route>
<route src="T0" dst="B" symmetrical="NO"><link_ctn id="T0_link" direction="UP"/><link_ctn id="trunk_link" direction="UP"/><link_ctn id="B_link" direction="DOWN"/></route>
<route src="B" dst="T0" symmetrical="NO"><link_ctn id="B_link" direction="UP"/><link_ctn id="trunk_link" direction="DOWN"/><link_ctn id="T0_link" direction="DOWN"/></route>
<route src="T0" dst="C" symmetrical="NO"><link_ctn id="T0_link" direction="UP"/><link_ctn id="trunk_link" direction="UP"/><link_ctn id="C_link" direction="DOWN"/></route>
<route src="C" dst="T0" symmetrical="NO"><link_ctn id="C_link" direction="UP"/><link_ctn id="trunk_link" direction="DOWN"/><link_ctn id="T0_link" direction="DOWN"/></route>
<route src="A" dst="B" symmetrical="NO"><link_ctn id="A_link" direction="UP"/><link_ctn id="trunk_link" direction="UP"/><link_ctn id="B_link" direction="DOWN"/></route>
<route src="B" dst="A" symmetrical="NO"><link_ctn id="B_link" direction="UP"/><link_ctn id="trunk_link" direction="DOWN"/><link_ctn id="A_link" direction="DOWN"/></route>
<route src="A" dst="C" symmetrical="NO"><link_ctn id="A_link" direction="UP"/><link_ctn id="trunk_link" direction="UP"/><link_ctn id="C_link" direction="DOWN"/></route>
<route src="C" dst="A" symmetrical="NO"><link_ctn id="C_link" direction="UP"/><link_ctn id="trunk_link" direction="DOWN"/><link_ctn id="A_link" direction="DOWN"/></route>
<route src="T0" dst="D" symmetrical="NO"><link_ctn id="T0_link" direction="UP"/><link_ctn id="north_link" direction="UP"/><link_ctn id="D_link" direction="DOWN"/></route>
<route src="D" dst="T0" symmetrical="NO"><link_ctn id="D_link" direction="UP"/><link_ctn id="north_link" direction="DOWN"/><link_ctn id="T0_link" direction="DOWN"/></route>
<route src="A" dst="D" symmetrical="NO"><link_ctn id="A_link" direction="UP"/><link_ctn id="north_link" direction="UP"/><link_ctn id="D_link" direction="DOWN"/></route>
<route src="D" dst="A" symmetrical="NO"><link_ctn id="D_link" direction="UP"/><link_ctn id="north_link" direction="DOWN"/><link_ctn id="A_link" direction="DOWN"/></route>
<route src="B" dst="D" symmetrical="NO"><link_ctn id="B_link" direction="UP"/><link_ctn id="south_link" direction="UP"/><link_ctn id="D_link" direction="DOWN"/></route>
<route src="D" dst="B" symmetrical="NO"><link_ctn id="D_link" direction="UP"/><link_ctn id="south_link" direction="DOWN"/><link_ctn id="B_link" direction="DOWN"/></route>
<route src="C" dst="D" symmetrical="NO"><link_ctn id="C_link" direction="UP"/><link_ctn id="south_link" direction="UP"/><link_ctn id="D_link" direction="DOWN"/></route>
<route src="D" dst="C" symmetrical="NO"><link_ctn id="D_link" direction="UP"/><link_ctn id="south_link" direction="DOWN"/><link_ctn id="C_link" direction="DOWN"/></route>
</zone></platform>
