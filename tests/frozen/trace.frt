# Version 1 of the text trace, with every statement. It must always open: never edit it.
fillrate 1

texture tiles "tiles.png"
texture ramp 2x1 format rgb565 levels 1
  ff8000 0080ff
end
image copied 2d rgba8 8x8 levels all at 0x100000
write_image copied 0 0 0 0 2x1 hex
  ff0000ff 00ff00ff
end
buffer corners 28
write_buffer corners 0 f32
  -1 -1   -0.4 -1   -1 -0.3
end
write_buffer corners 24 u8
  2 0 1
end
mesh card quads position:2 texcoord0
  -1 -1  0 0
   1 -1  1 0
   1  1  1 1
  -1  1  0 1
indices 0 1 2 3
end
shape ball sphere 4x3 tangents
patches hill 2
  0 0 0
  1 0 0
  2 0 0
  3 0 0
  0 1 0
  1 1 2
  2 1 2
  3 1 0
  0 2 0
  1 2 2
  2 2 2
  3 2 0
  0 3 0
  1 3 0
  2 3 0
  3 3 0
end
buffer work 160

reset
window 32x24
set clear.color 0.1 0.1 0.25 1
clear color depth stencil
set position.stream corners 0 8 f32 2
set draw.indices corners 24 u8
draw triangles 0 3
set color.value 1 0 0
draw_indexed line_loop 0 3
set color.value 1 1 1
call draw points 0 3

frustum -1 1 -1 1 1 9
ortho -2 2 -1.5 1.5 -9 9
perspective 50 1 20
look_at 0 0 5  0 0 0
enable depth_test depth_write lighting light0 normalize plane0
place light0.position 1 2 4
place clip.plane0 0 1 0 1.5
set texture0.image ramp
push
  translate -2 0.5
  repeat 2
    draw ball
    translate 1.5 0.5 0
    quaternion 0 0 1 2
    scale 0.7
  end
pop
multiply 0.5 0 0 1  0 0.5 0 0.5  0 0 0.5 0  0 0 0 1
draw hill
translate 0 -3.5
patch hill 0 work 1
swap

disable lighting depth_test plane0
set blit.source window
set blit.target copied
set blit.rect 0 1 8 7
set blit.origin 4 12
copy
mipmap copied
identity
translate 0 0 -4
rotate 20 1 0 1
set texture0.image tiles
set texture1.image copied
set combiner1.color add
set texture1.generate object object
matrix texture0.matrix
  scale 0.5
  inverse_model_view
end
draw card
set texture0.image none
set texture1.image none
enable blend stencil_test
set blend.color add src_alpha one_minus_src_alpha
set stencil.front.ops keep keep increment
set fog.mode linear
set fog.range 1 20
begin triangle_strip position color:4
  -3 -2 0   1 1 0 1
   3 -2 0   0 1 1 0.5
   0  0 6   1 0 1 0
end
destroy copied
swap
