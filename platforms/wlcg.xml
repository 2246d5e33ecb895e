<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- The WLCG's Tier-0 and Tier-1s on the LHCOPN, about 2024. The sites and the star round CERN follow
     the LHCOPN collaboration's descriptions (Martelli, 2024). Each bandwidth is an approximate sum
     of a site's circuits, not checked against a table of the operators'; each latency is assumed
     from the distance. Set your own with platform.links. Backup paths and LHCONE are left out. -->
<platform version="4.1">
  <zone id="world" routing="Floyd">
    <host id="CH-CERN" speed="1Gf"/>
    <host id="CA-TRIUMF" speed="1Gf"/>
    <host id="CN-IHEP" speed="1Gf"/>
    <host id="DE-KIT" speed="1Gf"/>
    <host id="ES-PIC" speed="1Gf"/>
    <host id="FR-CCIN2P3" speed="1Gf"/>
    <host id="IT-INFN-CNAF" speed="1Gf"/>
    <host id="KR-KISTI" speed="1Gf"/>
    <host id="NDGF" speed="1Gf"/>
    <host id="NL-T1" speed="1Gf"/>
    <host id="PL-NCBJ" speed="1Gf"/>
    <host id="RU-JINR" speed="1Gf"/>
    <host id="UK-RAL" speed="1Gf"/>
    <host id="US-BNL" speed="1Gf"/>
    <host id="US-FNAL" speed="1Gf"/>
    <router id="LHCOPN"/>
    <link id="CH-CERN" bandwidth="4800Gbps" latency="0.1ms" sharing_policy="SPLITDUPLEX"/>
    <link id="CA-TRIUMF" bandwidth="100Gbps" latency="75ms" sharing_policy="SPLITDUPLEX"/>
    <link id="CN-IHEP" bandwidth="100Gbps" latency="85ms" sharing_policy="SPLITDUPLEX"/>
    <link id="DE-KIT" bandwidth="200Gbps" latency="5ms" sharing_policy="SPLITDUPLEX"/>
    <link id="ES-PIC" bandwidth="100Gbps" latency="10ms" sharing_policy="SPLITDUPLEX"/>
    <link id="FR-CCIN2P3" bandwidth="200Gbps" latency="2ms" sharing_policy="SPLITDUPLEX"/>
    <link id="IT-INFN-CNAF" bandwidth="400Gbps" latency="5ms" sharing_policy="SPLITDUPLEX"/>
    <link id="KR-KISTI" bandwidth="100Gbps" latency="140ms" sharing_policy="SPLITDUPLEX"/>
    <link id="NDGF" bandwidth="100Gbps" latency="12ms" sharing_policy="SPLITDUPLEX"/>
    <link id="NL-T1" bandwidth="400Gbps" latency="8ms" sharing_policy="SPLITDUPLEX"/>
    <link id="PL-NCBJ" bandwidth="20Gbps" latency="14ms" sharing_policy="SPLITDUPLEX"/>
    <link id="RU-JINR" bandwidth="100Gbps" latency="25ms" sharing_policy="SPLITDUPLEX"/>
    <link id="UK-RAL" bandwidth="200Gbps" latency="10ms" sharing_policy="SPLITDUPLEX"/>
    <link id="US-BNL" bandwidth="400Gbps" latency="45ms" sharing_policy="SPLITDUPLEX"/>
    <link id="US-FNAL" bandwidth="400Gbps" latency="55ms" sharing_policy="SPLITDUPLEX"/>
    <route src="LHCOPN" dst="CH-CERN"><link_ctn id="CH-CERN" direction="DOWN"/></route>
    <route src="LHCOPN" dst="CA-TRIUMF"><link_ctn id="CA-TRIUMF" direction="DOWN"/></route>
    <route src="LHCOPN" dst="CN-IHEP"><link_ctn id="CN-IHEP" direction="DOWN"/></route>
    <route src="LHCOPN" dst="DE-KIT"><link_ctn id="DE-KIT" direction="DOWN"/></route>
    <route src="LHCOPN" dst="ES-PIC"><link_ctn id="ES-PIC" direction="DOWN"/></route>
    <route src="LHCOPN" dst="FR-CCIN2P3"><link_ctn id="FR-CCIN2P3" direction="DOWN"/></route>
    <route src="LHCOPN" dst="IT-INFN-CNAF"><link_ctn id="IT-INFN-CNAF" direction="DOWN"/></route>
    <route src="LHCOPN" dst="KR-KISTI"><link_ctn id="KR-KISTI" direction="DOWN"/></route>
    <route src="LHCOPN" dst="NDGF"><link_ctn id="NDGF" direction="DOWN"/></route>
    <route src="LHCOPN" dst="NL-T1"><link_ctn id="NL-T1" direction="DOWN"/></route>
    <route src="LHCOPN" dst="PL-NCBJ"><link_ctn id="PL-NCBJ" direction="DOWN"/></route>
    <route src="LHCOPN" dst="RU-JINR"><link_ctn id="RU-JINR" direction="DOWN"/></route>
    <route src="LHCOPN" dst="UK-RAL"><link_ctn id="UK-RAL" direction="DOWN"/></route>
    <route src="LHCOPN" dst="US-BNL"><link_ctn id="US-BNL" direction="DOWN"/></route>
    <route src="LHCOPN" dst="US-FNAL"><link_ctn id="US-FNAL" direction="DOWN"/></route>
  </zone>
</platform>
