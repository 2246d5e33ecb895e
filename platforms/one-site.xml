<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- One site, for questions about its storage alone. -->
<platform version="4.1">
  <zone id="world" routing="Full">
    <host id="SITE" speed="1Gf"/>
  </zone>
</platform>
