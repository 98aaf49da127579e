<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-instar">
    <comment>Instar project</comment>
    <icon name="instar"/>
    <glob pattern="*.instar"/>
  </mime-type>
</mime-info>
