# Limited by triangle setup: unlit triangles of about two pixels. The mesh is narrow, so each vertex is transformed
# once and serves two triangles.
fillrate 1
window 160x120
clear
texture ramp 2x2
  ff5030 ffd040
  3050ff 30e0c0
end
set texture0.image ramp
set texture0.wrap clamp_to_edge clamp_to_edge
shape band grid 6x60
scale 0.075 0.9
translate -12.1 0
repeat 12
  draw band
  translate 2.2 0
end
swap
