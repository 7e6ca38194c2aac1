<?xml version="1.0" encoding="iso-8859-1"?>
<extension-info>
  <main>example.partsList</main>
  <name>Parts list</name>
  <version>1.0.0.0</version>
  <extension-dependencies>
    <dependency id="sceneshare" version="0.1" policy="at-least" />
  </extension-dependencies>
</extension-info>
