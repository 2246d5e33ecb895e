<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- The testbed of the CMS data challenge of 2002: 20 sites and 8 routers. Its sites and bandwidths
     are those published with OptorSim by the European DataGrid. They give
     no latencies. Routes here have the fewest links, where OptorSim takes the widest. -->
<platform version="4.1">
  <zone id="world" routing="Floyd">
    <host id="Caltech" speed="1Gf"/>
    <host id="Bristol" speed="1Gf"/>
    <host id="Imperial" speed="1Gf"/>
    <host id="RAL" speed="1Gf"/>
    <host id="Moscow" speed="1Gf"/>
    <host id="Padova" speed="1Gf"/>
    <host id="Bari" speed="1Gf"/>
    <host id="Perugia" speed="1Gf"/>
    <host id="Catania" speed="1Gf"/>
    <host id="Roma" speed="1Gf"/>
    <host id="Firenze" speed="1Gf"/>
    <host id="Bologna" speed="1Gf"/>
    <host id="Pisa" speed="1Gf"/>
    <host id="Torino" speed="1Gf"/>
    <host id="CERN" speed="1Gf"/>
    <host id="Lyon" speed="1Gf"/>
    <host id="Wisconsin" speed="1Gf"/>
    <host id="UFL" speed="1Gf"/>
    <host id="UCSD" speed="1Gf"/>
    <host id="FNAL" speed="1Gf"/>
    <router id="USA1"/>
    <router id="UK"/>
    <router id="Russia"/>
    <router id="Switzerland"/>
    <router id="Italy"/>
    <router id="France"/>
    <router id="USA3"/>
    <router id="USA2"/>
    <link id="Lyon-CERN" bandwidth="1000Mbps" latency="0s"/>
    <link id="USA1-Wisconsin" bandwidth="622Mbps" latency="0s"/>
    <link id="USA1-FNAL" bandwidth="2500Mbps" latency="0s"/>
    <link id="UK-Bristol" bandwidth="622Mbps" latency="0s"/>
    <link id="UK-Imperial" bandwidth="155Mbps" latency="0s"/>
    <link id="UK-RAL" bandwidth="622Mbps" latency="0s"/>
    <link id="UK-USA1" bandwidth="2500Mbps" latency="0s"/>
    <link id="Russia-Moscow" bandwidth="155Mbps" latency="0s"/>
    <link id="Russia-UK" bandwidth="155Mbps" latency="0s"/>
    <link id="Switzerland-CERN" bandwidth="1000Mbps" latency="0s"/>
    <link id="Switzerland-Russia" bandwidth="155Mbps" latency="0s"/>
    <link id="Italy-Padova" bandwidth="155Mbps" latency="0s"/>
    <link id="Italy-Bari" bandwidth="45Mbps" latency="0s"/>
    <link id="Italy-Perugia" bandwidth="100Mbps" latency="0s"/>
    <link id="Italy-Catania" bandwidth="100Mbps" latency="0s"/>
    <link id="Italy-Roma" bandwidth="45Mbps" latency="0s"/>
    <link id="Italy-Firenze" bandwidth="100Mbps" latency="0s"/>
    <link id="Italy-Bologna" bandwidth="155Mbps" latency="0s"/>
    <link id="Italy-Pisa" bandwidth="100Mbps" latency="0s"/>
    <link id="Italy-Torino" bandwidth="45Mbps" latency="0s"/>
    <link id="Italy-Switzerland" bandwidth="10000Mbps" latency="0s"/>
    <link id="France-Lyon" bandwidth="2500Mbps" latency="0s"/>
    <link id="France-UK" bandwidth="10000Mbps" latency="0s"/>
    <link id="France-Switzerland" bandwidth="10000Mbps" latency="0s"/>
    <link id="USA3-UFL" bandwidth="622Mbps" latency="0s"/>
    <link id="USA3-USA1" bandwidth="10000Mbps" latency="0s"/>
    <link id="USA3-France" bandwidth="2500Mbps" latency="0s"/>
    <link id="USA2-Caltech" bandwidth="622Mbps" latency="0s"/>
    <link id="USA2-UCSD" bandwidth="622Mbps" latency="0s"/>
    <link id="USA2-USA1" bandwidth="10000Mbps" latency="0s"/>
    <link id="USA2-USA3" bandwidth="2500Mbps" latency="0s"/>
    <route src="Lyon" dst="CERN"><link_ctn id="Lyon-CERN"/></route>
    <route src="USA1" dst="Wisconsin"><link_ctn id="USA1-Wisconsin"/></route>
    <route src="USA1" dst="FNAL"><link_ctn id="USA1-FNAL"/></route>
    <route src="UK" dst="Bristol"><link_ctn id="UK-Bristol"/></route>
    <route src="UK" dst="Imperial"><link_ctn id="UK-Imperial"/></route>
    <route src="UK" dst="RAL"><link_ctn id="UK-RAL"/></route>
    <route src="UK" dst="USA1"><link_ctn id="UK-USA1"/></route>
    <route src="Russia" dst="Moscow"><link_ctn id="Russia-Moscow"/></route>
    <route src="Russia" dst="UK"><link_ctn id="Russia-UK"/></route>
    <route src="Switzerland" dst="CERN"><link_ctn id="Switzerland-CERN"/></route>
    <route src="Switzerland" dst="Russia"><link_ctn id="Switzerland-Russia"/></route>
    <route src="Italy" dst="Padova"><link_ctn id="Italy-Padova"/></route>
    <route src="Italy" dst="Bari"><link_ctn id="Italy-Bari"/></route>
    <route src="Italy" dst="Perugia"><link_ctn id="Italy-Perugia"/></route>
    <route src="Italy" dst="Catania"><link_ctn id="Italy-Catania"/></route>
    <route src="Italy" dst="Roma"><link_ctn id="Italy-Roma"/></route>
    <route src="Italy" dst="Firenze"><link_ctn id="Italy-Firenze"/></route>
    <route src="Italy" dst="Bologna"><link_ctn id="Italy-Bologna"/></route>
    <route src="Italy" dst="Pisa"><link_ctn id="Italy-Pisa"/></route>
    <route src="Italy" dst="Torino"><link_ctn id="Italy-Torino"/></route>
    <route src="Italy" dst="Switzerland"><link_ctn id="Italy-Switzerland"/></route>
    <route src="France" dst="Lyon"><link_ctn id="France-Lyon"/></route>
    <route src="France" dst="UK"><link_ctn id="France-UK"/></route>
    <route src="France" dst="Switzerland"><link_ctn id="France-Switzerland"/></route>
    <route src="USA3" dst="UFL"><link_ctn id="USA3-UFL"/></route>
    <route src="USA3" dst="USA1"><link_ctn id="USA3-USA1"/></route>
    <route src="USA3" dst="France"><link_ctn id="USA3-France"/></route>
    <route src="USA2" dst="Caltech"><link_ctn id="USA2-Caltech"/></route>
    <route src="USA2" dst="UCSD"><link_ctn id="USA2-UCSD"/></route>
    <route src="USA2" dst="USA1"><link_ctn id="USA2-USA1"/></route>
    <route src="USA2" dst="USA3"><link_ctn id="USA2-USA3"/></route>
  </zone>
</platform>
