<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
  <eventParameters publicID="smi:example.org/parameters">
    <event publicID="smi:example.org/event/xx1001">
      <type>earthquake</type>
      <creationInfo><agencyID>XX</agencyID><creationTime>2019-04-05T06:32:08Z</creationTime></creationInfo>
      <description><text>Invented trench, Región de Prueba</text><type>region name</type></description>
      <origin publicID="smi:example.org/centroid">
        <time><value>2019-04-05T06:07:08.5Z</value></time>
        <latitude><value>-20.2</value></latitude><longitude><value>-71.1</value></longitude>
        <depth><value>21500</value></depth>
      </origin>
      <origin publicID="smi:example.org/hypocentre">
        <time><value>2019-04-05T06:07:08.5Z</value></time>
        <latitude><value>-20.5</value></latitude><longitude><value>-70.9</value></longitude>
        <depth><value>25000</value></depth>
      </origin>
      <magnitude publicID="smi:example.org/mb"><mag><value>6.8</value></mag><type>mb</type></magnitude>
      <magnitude publicID="smi:example.org/mw"><mag><value>8.2</value></mag><type>Mww</type></magnitude>
      <focalMechanism publicID="smi:example.org/mechanism">
        <momentTensor>
          <derivedOriginID>smi:example.org/centroid</derivedOriginID>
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
    </event>
  </eventParameters>
</q:quakeml>
