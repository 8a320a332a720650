# Limited by triangle setup: tiny unlit triangles. Each dot is a fan that goes round four times, so that nearly every
# vertex is found already transformed.
fillrate 1
window 160x120 depth none
clear
mesh dot triangle_fan position:2 color
   0  0   1.0 1.0 1.0
   3  0   1.0 0.2 0.1
   2  2   1.0 0.7 0.1
   0  3   0.7 0.9 0.1
  -2  2   0.1 0.9 0.3
  -3  0   0.1 0.8 0.9
  -2 -2   0.2 0.3 1.0
   0 -3   0.6 0.2 1.0
   2 -2   1.0 0.2 0.7
indices
  0   1 2 3 4 5 6 7 8   1 2 3 4 5 6 7 8   1 2 3 4 5 6 7 8   1 2 3 4 5 6 7 8   1
end
ortho 0 160 0 120
translate 4 4
repeat 15
  repeat 20
    draw dot
    translate 8 0
  end
  translate -160 8
end
swap
