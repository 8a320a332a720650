# Limited by the vertex stage: a fine mesh on few pixels, with four lights on each vertex.
fillrate 1
window 160x120
clear
perspective 35 1 10
look_at 0 0 4.2  0 0 0
enable depth_test depth_write cull_back lighting light0 light1 light2 light3
set light0.diffuse 0.6 0.5 0.3
set light1.diffuse 0.8 0.1 0.1
set light2.diffuse 0.1 0.6 0.2
set light3.diffuse 0.1 0.2 0.9
place light1.position -1  0 0.3 0
place light2.position  0  1 0.3 0
place light3.position  1 -1 0.3 0
shape knot knot 256x16
draw knot
swap
