fillrate 1
window 320x240
clear
buffer corners 24
write_buffer corners 0 f32
  -0.9 -0.2  -0.8 -0.2  -0.85 0.2
end
set position.stream corners 0 8 f32 2
call instanced 3 10
swap
