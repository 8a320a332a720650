//! The calls that have no handler and need none. Any other call without one is counted as left out.

/// The beginnings of names, after `gl`, of calls that only ask, hint or label.
const NO_EFFECT: &str = "Get Is Are Gen Finish Flush Hint Prioritize LockArrays UnlockArrays Debug PushDebug \
    PopDebug Object Label InsertEvent PushGroup PopGroup StringMarker Fence SetFence TestFence TestObject DeleteFences \
    DeleteSync WaitSync ClientWait DeleteQueries QueryCounter QueryMatrix Invalidate Discard MemoryBarrier \
    TextureRange VertexArrayRange VertexArrayParameter BufferParameter ResizeBuffers AddSwapHint NotifyMapped";

/// State that matters only to what is counted or refused elsewhere: colour index mode, sample masks, selection,
/// feedback, the imaging subset and shaders.
const DORMANT: &str = "Index ClearIndex SampleCoverage SampleMask SamplePattern MinSampleShading \
    SelectBuffer FeedbackBuffer InitNames LoadName PushName PopName PassThrough ColorTable ColorSubTable CopyColor \
    Convolution CopyConvolution SeparableFilter Histogram Minmax ResetHistogram ResetMinmax \
    CreateShader CreateProgram CreateQueries CreateSamplers Shader Compile Attach Detach Link Validate Uniform Program \
    BindAttrib BindFragData BindProgram DeleteShader DeleteProgram DeleteObject ReleaseShader VertexAttrib Combiner \
    FinalCombiner SamplerParameter DeleteSamplers EndConditionalRender DepthBounds";

const WINDOW_SYSTEMS: [&str; 4] = ["glX", "egl", "wgl", "CGL"];

/// The beginnings of names, after the window system's own, of calls that only ask, wait, pace or keep count.
const PLATFORM_NO_EFFECT: &str = "Get Query Is Describe Choose Wait ClientWait SwapInterval Initialize Terminate \
    SelectEvent CreateSync DestroySync SignalSync DupNativeFence JoinSwapGroup BindSwapBarrier ResetFrameCount \
    DelayBeforeSwap AllocateMemory FreeMemory DebugMessage Label SetBlobCache SurfaceAttrib SetDamageRegion \
    PresentationTime ReleasePbufferDC SetPbufferAttrib ReleaseTexImage ReleaseBuffers CreateImage DestroyImage \
    Retain ReleaseContext ReleasePixelFormat ReleasePBuffer DestroyPixelFormat DestroyRendererInfo LockContext \
    UnlockContext UpdateContext ErrorString SetParameter SetOption SetGlobalOption SetVirtualScreen SetFullScreen \
    Enable Disable ClearDrawable";

const DIRECT3D: &str = "Direct3D DirectDraw D3D IDirect ID3D IDXGI CreateDXGI";

fn begins_with_any(name: &str, beginnings: &str) -> bool {
    beginnings.split_whitespace().any(|beginning| name.starts_with(beginning))
}

pub fn is_direct3d(name: &str) -> bool {
    begins_with_any(name, DIRECT3D)
}

/// Whether it is a call of OpenGL itself, which needs a context.
pub fn is_opengl(name: &str) -> bool {
    name.starts_with("gl") && !name.starts_with("glX")
}

/// Whether leaving the call out cannot change the picture.
pub fn is_harmless(name: &str) -> bool {
    if let Some(rest) = WINDOW_SYSTEMS.iter().find_map(|system| name.strip_prefix(system)) {
        return begins_with_any(rest, PLATFORM_NO_EFFECT);
    }
    let rest = name.strip_prefix("gl").filter(|rest| !rest.starts_with("Generate"));
    rest.is_some_and(|rest| begins_with_any(rest, NO_EFFECT) || begins_with_any(rest, DORMANT))
}
