# A knot and three balls on a polished floor: lighting, textures, fog, a reflection, shadows and multisampling.
# This is the built-in `demo`, so it names no other file.
fillrate 1

shape knot knot 144x14 thickness 0.175
shape ball sphere 32x16
mesh floor quads position texcoord0
  -40 0   6    0  0
   40 0   6   56  0
   40 0 -44   56 35
  -40 0 -44    0 35
end

texture rainbow 6x1
  ff4828 ffb020 58d858 18b8e8 6858f8 f048b0
end
texture sky 8x8                     # what a mirror ball shows
  3c4c74 44588c 50689c 5870a8 5870a8 50689c 44588c 3c4c74
  506494 c8d4ec ffffff 7890c4 6c88c0 6884b8 6078ac 506494
  7888b0 d8e0f4 ffffff a0b4dc 94acd8 94a8d4 8c9cc4 7888b0
  c0a8a0 f0d0b0 ffe4c0 ffe8c8 ffe8c8 ffe0b8 f0c8a0 c0a090
  383440 403840 484048 4c4448 4c4448 484048 403840 383440
  303444 545460 34384c 78747c 383c50 6c6870 34384c 303444
  3c4050 34384c 8c8888 484c60 989490 44485c 606068 3c4050
  404454 505460 5c5c68 888488 64646c 747078 505460 404454
end

# The chip draws the floor's texture itself.
image tiles 2d rgb565 256x256 levels all
set target.color tiles
set clear.color 0.16 0.21 0.32
clear color
set color.value 0.96 0.91 0.82
begin quads position:2
  -1 -1
   0 -1
   0  0
  -1  0
   1  1
   0  1
   1  0
indices  0 1 2 3   2 6 4 5
end
mipmap tiles

window 640x400 samples 4
set clear.color 0.07 0.09 0.15
clear
set fog.mode exp2
set fog.color 0.07 0.09 0.15
set fog.density 0.056
perspective 27 1 80
look_at 0 2.7 8.2  0 0.72 0

enable depth_test depth_write cull_back lighting per_pixel local_viewer separate_specular normalize light0 light1
set lighting.ambient 0.2 0.22 0.3
set light0.diffuse 1 0.94 0.82
set light1.diffuse 0.2 0.32 0.6
set light1.specular 0.3 0.45 0.8
set lighting.color_material front_ambient front_diffuse
set front_shininess.value 70

# The objects twice: first upside down, as their reflection, and then upright.
set raster.flags cull_back clockwise
repeat 2
  scale 1 -1 1
  place light0.position -0.55 1 0.6 0
  place light1.position 1 0.3 -0.4 0
  set front_specular.value 0.9 0.9 0.9

  set color.value 1 1 1
  set texture0.image rainbow
  push
    translate 0 1.13 0
    rotate -20 0 1 0
    rotate 90
    draw knot
  pop

  set texture0.image none
  set color.value 0.9 0.16 0.12
  push
    translate -1.75 0.42 1.1
    scale 0.42
    draw ball
  pop
  set color.value 1 0.72 0.2
  push
    translate 1.15 0.22 1.9
    scale 0.22
    draw ball
  pop

  set color.value 1 1 1
  set texture0.image sky
  set texture0.generate sphere sphere
  set texture0.filter bicubic
  set texture0.wrap clamp_to_edge clamp_to_edge
  disable lighting
  push
    translate 2.1 0.65 -0.3
    scale 0.65
    draw ball
  pop
  enable lighting
  set texture0.generate off off
  set texture0.wrap repeat
  disable clockwise
end

# The floor lets some of the reflection through, and a spot light makes a pool on it.
disable light1
place light0.position -2 7 4
place light0.spot_direction 2 -7 -3.6
set light0.spot 0 11
set light0.diffuse 1.35 1.22 1
set front_specular.value 0 0 0
set normal.value 0 1 0
set color.value 1 1 1 0.7
set texture0.image tiles
set texture0.filter linear
set texture0.anisotropy 4
enable blend
set blend.color add src_alpha one_minus_src_alpha
matrix texture0.matrix
  rotate 32
end
draw floor

# Shadows: the objects flattened onto the floor along the light. The stencil lets each pixel darken once.
disable lighting depth_write cull_back
enable stencil_test
set stencil.front.test equal 0
set stencil.front.ops keep keep increment
set texture0.image none
set color.value 0.02 0.03 0.1 0.6
multiply  1 0.55 0 0   0 0 0 0.004   0 -0.6 1 0   0 0 0 1
push
  translate 0 1.13 0
  rotate -20 0 1 0
  rotate 90
  draw knot
pop
push
  translate -1.75 0.42 1.1
  scale 0.42
  draw ball
pop
push
  translate 1.15 0.22 1.9
  scale 0.22
  draw ball
pop
translate 2.1 0.65 -0.3
scale 0.65
draw ball
swap
