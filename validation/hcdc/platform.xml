<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- The two sites and the cloud of Wegner (2022), chapter 5. Every transfer gets the whole rate of its link. -->
<platform version="4.1">
  <zone id="world" routing="Full">
    <host id="cloud" speed="1Gf"/>
    <host id="tape1" speed="1Gf"/>
    <host id="disk1" speed="1Gf"/>
    <host id="workers1" speed="1Gf"/>
    <host id="tape2" speed="1Gf"/>
    <host id="disk2" speed="1Gf"/>
    <host id="workers2" speed="1Gf"/>
    <link id="recall1" bandwidth="22.62MBps" sharing_policy="FATPIPE"/>
    <link id="from_cloud1" bandwidth="294MBps" sharing_policy="FATPIPE"/>
    <link id="to_cloud1" bandwidth="500MBps" sharing_policy="FATPIPE"/>
    <link id="download1" bandwidth="88.24MBps" sharing_policy="FATPIPE"/>
    <link id="recall2" bandwidth="62.35MBps" sharing_policy="FATPIPE"/>
    <link id="from_cloud2" bandwidth="294MBps" sharing_policy="FATPIPE"/>
    <link id="to_cloud2" bandwidth="500MBps" sharing_policy="FATPIPE"/>
    <link id="download2" bandwidth="88.24MBps" sharing_policy="FATPIPE"/>
    <route src="tape1" dst="disk1" symmetrical="NO"><link_ctn id="recall1"/></route>
    <route src="cloud" dst="disk1" symmetrical="NO"><link_ctn id="from_cloud1"/></route>
    <route src="disk1" dst="cloud" symmetrical="NO"><link_ctn id="to_cloud1"/></route>
    <route src="disk1" dst="workers1" symmetrical="NO"><link_ctn id="download1"/></route>
    <route src="tape2" dst="disk2" symmetrical="NO"><link_ctn id="recall2"/></route>
    <route src="cloud" dst="disk2" symmetrical="NO"><link_ctn id="from_cloud2"/></route>
    <route src="disk2" dst="cloud" symmetrical="NO"><link_ctn id="to_cloud2"/></route>
    <route src="disk2" dst="workers2" symmetrical="NO"><link_ctn id="download2"/></route>
  </zone>
</platform>
