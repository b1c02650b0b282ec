<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-glreel-trace">
    <comment>OpenGL trace</comment>
    <glob pattern="*.reel"/>
  </mime-type>
</mime-info>
