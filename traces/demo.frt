# A knot and three balls on a polished floor. This is the built-in `demo`, so it names no other file.
fillrate 1
window 640x400 samples 4

shape knot knot 160x14 thickness 0.17
shape ball sphere 40x20
mesh floor quads position texcoord0
  -40 0  40    0  0
   40 0  40   40  0
   40 0 -40   40 40
  -40 0 -40    0 40
end

texture tiles 2x2
  d8d2c4 3a4658
  3a4658 d8d2c4
end
set texture0.filter nearest

clear
perspective 30 1 80
look_at 0 2 7  0 1 0
set texture0.image tiles
draw floor
swap
