// OpenSCAD previews a difference() with OpenCSG, in several passes off screen.
hole = 4;

difference() {
  union() {
    cube([40, 20, 4]);
    cube([4, 20, 25]);
  }
  for (x = [16, 31]) translate([x, 10, -1]) cylinder(h = 6, r = hole);
  translate([-1, 10, 16]) rotate([0, 90, 0]) cylinder(h = 6, r = hole);
}
