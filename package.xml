<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>CoaxInd</name>
  <description>Self and mutual inductances of coaxial bodies of revolution to a stated tolerance, with exports to circuit solvers, eddy currents, fields and forces.</description>
  <version>0.2.1</version>
  <date>2026-12-30</date>
  <maintainer email="">CoaxInd contributors</maintainer>
  <license file="LICENSE">MIT</license>
  <icon>icons/workbench.svg</icon>
  <freecadmin>1.0.0</freecadmin>
  <pythonmin>3.10</pythonmin>
  <tag>inductance</tag>
  <tag>coil</tag>
  <tag>electromagnetics</tag>
  <tag>SPICE</tag>
  <content>
    <workbench>
      <classname>CoaxIndWorkbench</classname>
      <subdirectory>./</subdirectory>
      <depend type="python">numpy</depend>
      <depend type="python">scipy</depend>
      <depend type="python">shapely</depend>
      <depend type="python" optional="true">matplotlib</depend>
      <depend type="python" optional="true">openpyxl</depend>
      <depend type="internal">part</depend>
      <depend type="internal">sketcher</depend>
      <depend type="internal">spreadsheet</depend>
    </workbench>
  </content>
</package>
