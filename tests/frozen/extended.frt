# Version 1 of the text trace, with the statements, registers and choices that trace.frt lacks. It must always open: never edit it.
fillrate 1
window 64x48
set clear.color 0.1 0.1 0.3 1
clear

image checks ripmap rgba8 2x2 levels all
write_image checks 0 0 0 0 2x2 hex
  ffffffff ff0000ff  ff0000ff ffffffff
end
ripmap checks
texture tiles "tiles.png"
mesh card quads position:2 texcoord0
  -1 -1  0 0
   0 -1  4 0
   0  0  4 2
  -1  0  0 2
end
set texture0.image checks
draw card
translate 1 0
set texture0.image tiles
set texture0.filter linear ewa linear
set texture0.anisotropy 4
draw card
set texture0.image none
identity

# Beyond the far plane, so that only the clamp keeps it.
enable depth_clamp depth_test
set depth.func lequal
begin triangles position color
  -0.9 0.1 2   1 1 0
  -0.1 0.1 2   0 1 0
  -0.5 0.9 0   0 1 1
end
disable depth_clamp depth_test
begin points position:2 point_size:1
  0.25 0.5  3
  0.75 0.5  9
end
swap

call interlude-begin
image sum 3d accumulation 64x48x2
image half 2d rgba8 32x24
image lookup 1d luminance8 256x1
call interlude-end

# The picture at half its brightness, with a mirrored copy at half its size in a corner.
set blit.source window
set blit.target half
set blit.rect 0 0 32 24
set blit.stretch 64 0 -2 2
call blit 3
set blit.target sum
set blit.rect 0 0 64 48
set blit.stretch 0 0 1 1
set accumulate.factors 0 0.5
set accumulate.bias 0.1 0 0 0
call accumulate
set blit.source sum
set blit.target window
set accumulate.factors 1 1
call blit 5
set blit.source half
set blit.rect 32 24 32 24
set blit.write red|green
set blit.buffers color
call blit 2
set blit.table lookup
swap
