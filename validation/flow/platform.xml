<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- Separate small networks, one for each family of cases. 1 Gb/s is 125 MB/s. -->
<platform version="4.1">
  <zone id="cases" routing="Floyd">
    <!-- One link. -->
    <host id="a" speed="1f"/>
    <host id="b" speed="1f"/>
    <link id="single" bandwidth="1Gbps" latency="10ms"/>
    <route src="a" dst="b"><link_ctn id="single"/></route>

    <!-- A chain, for bottlenecks and the parking lot. -->
    <host id="p0" speed="1f"/>
    <host id="p1" speed="1f"/>
    <host id="p2" speed="1f"/>
    <host id="p3" speed="1f"/>
    <link id="first" bandwidth="100MBps"/>
    <link id="second" bandwidth="40MBps"/>
    <link id="third" bandwidth="100MBps"/>
    <route src="p0" dst="p1"><link_ctn id="first"/></route>
    <route src="p1" dst="p2"><link_ctn id="second"/></route>
    <route src="p2" dst="p3"><link_ctn id="third"/></route>

    <!-- The other sharing policies, a profile and a disk, around one hub. -->
    <host id="hub" speed="1f"/>
    <host id="duplex" speed="1f"/>
    <host id="fat" speed="1f"/>
    <host id="varying" speed="1f"/>
    <host id="server" speed="1f"><disk id="array" read_bw="50MBps" write_bw="20MBps"/></host>
    <link id="split" bandwidth="100MBps" sharing_policy="SPLITDUPLEX"/>
    <link id="pipe" bandwidth="100MBps" sharing_policy="FATPIPE"/>
    <link id="profiled" bandwidth="100MBps" bandwidth_file="bandwidth.profile"/>
    <link id="wide" bandwidth="1GBps"/>
    <route src="hub" dst="duplex"><link_ctn id="split" direction="UP"/></route>
    <route src="hub" dst="fat"><link_ctn id="pipe"/></route>
    <route src="hub" dst="varying"><link_ctn id="profiled"/></route>
    <route src="hub" dst="server"><link_ctn id="wide"/></route>
  </zone>
</platform>
