<?xml version="1.0" encoding="UTF-8"?>
<seiscomp xmlns="http://geofon.gfz-potsdam.de/ns/seiscomp3-schema/0.12" version="0.12">
  <EventParameters>
    <origin publicID="Origin/1">
      <time><value>2019-04-05T06:07:08.5Z</value></time>
      <latitude><value>-20.5</value></latitude><longitude><value>-70.9</value></longitude>
      <depth><value>25</value></depth>
    </origin>
    <origin publicID="Origin/2">
      <time><value>2019-04-05T06:07:08.5Z</value></time>
      <latitude><value>-20.2</value></latitude><longitude><value>-71.1</value></longitude>
      <depth><value>21.5</value></depth>
      <magnitude publicID="Mw/1"><magnitude><value>8.2</value></magnitude><type>Mw</type></magnitude>
    </origin>
    <focalMechanism publicID="Mechanism/1">
      <nodalPlanes><nodalPlane1>
        <strike><value>355</value></strike><dip><value>18</value></dip><rake><value>100</value></rake>
      </nodalPlane1></nodalPlanes>
      <momentTensor>
        <derivedOriginID>Origin/2</derivedOriginID>
        <tensor>
          <Mrr><value>1.4471e+21</value></Mrr>
          <Mtt><value>-3.4288e+19</value></Mtt>
          <Mpp><value>-1.4129e+21</value></Mpp>
          <Mrt><value>5.8490e+20</value></Mrt>
          <Mrp><value>-1.9483e+21</value></Mrp>
          <Mtp><value>2.5776e+20</value></Mtp>
        </tensor>
      </momentTensor>
    </focalMechanism>
    <event publicID="xx1001">
      <preferredOriginID>Origin/1</preferredOriginID>
      <preferredMagnitudeID>Mw/1</preferredMagnitudeID>
      <creationInfo><agencyID>XX</agencyID><creationTime>2019-04-05T06:32:08Z</creationTime></creationInfo>
      <description><text>Invented trench, Región de Prueba</text><type>region name</type></description>
      <originReference>Origin/1</originReference>
      <focalMechanismReference>Mechanism/1</focalMechanismReference>
    </event>
  </EventParameters>
</seiscomp>
