<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- The three sites of Wegner (2022), chapter 4. Every transfer gets the whole rate, which was fitted to their logs. -->
<platform version="4.1">
  <zone id="world" routing="Full">
    <host id="BNL" speed="1Gf"/>
    <host id="CERN" speed="1Gf"/>
    <host id="NDGF" speed="1Gf"/>
    <link id="each" bandwidth="8105274Bps" sharing_policy="FATPIPE"/>
    <route src="BNL" dst="CERN"><link_ctn id="each"/></route>
    <route src="BNL" dst="NDGF"><link_ctn id="each"/></route>
    <route src="CERN" dst="NDGF"><link_ctn id="each"/></route>
  </zone>
</platform>
