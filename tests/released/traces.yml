# Traces that commit 620a89d recorded of the programs in tests/apps, with the checksums that its
# software back end gave. Users keep such checksums, so never run --update here: one may change only
# if its picture was wrong, and docs/software-renderer.md then lists the correction.
traces:
  arrays.reel:
    software: {checksum: f4efcb259184f260cd2e3d55fab9c4cf, frames: all}
  boxes.reel:
    software: {checksum: 77a7b0861c21353adc68d2d59ae753f0, frames: all}
  drawables.reel:
    software: {checksum: 24a434d0212748488432ab570abfdcca, frames: all}
  maps.reel:
    software: {checksum: 37dd5600428f51a45513f5c0b45e8b9b, frames: all}
  pixels.reel:
    software: {checksum: 29f013b968615aae6e937d83bdfdb871, frames: all}
  sample.reel:
    software: {checksum: 5464ca28686945bc872b30086adc02a7, frames: all}
  shading.reel:
    software: {checksum: bb21c5575586f9d8f992e0ef9ba0465d, frames: all}
