# A knot and two balls on a polished floor: lighting, mipmapped textures, fog, a reflection and shadows.
fillrate 1
window 640x400
shape knot knot 192x16 thickness 0.17
perspective 32 0.5 60
look_at 0 0 5  0 0 0
enable depth_test depth_write cull_back lighting light0
clear
draw knot
swap
