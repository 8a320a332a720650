fillrate 1
window 320x240
set viewport.rect 0 0 320 240       # until it has a size, its corner counts for nothing
clear
buffer corners 24
write_buffer corners 0 f32
  -0.9 -0.2  -0.8 -0.2  -0.85 0.2
end
set position.stream corners 0 8 f32 2
call instanced 3 10
swap
