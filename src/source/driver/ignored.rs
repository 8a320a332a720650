//! The calls that have no handler and need none.

/// The beginnings of names, after `gl`, of calls that only ask, hint or label.
const NO_EFFECT: &str = "Get Is Are Gen Finish Flush Hint Read Prioritize LockArrays UnlockArrays Debug PushDebug \
    PopDebug Object Label InsertEvent PushGroup PopGroup StringMarker Fence SetFence TestFence TestObject DeleteFences \
    DeleteSync WaitSync ClientWait DeleteQueries QueryCounter Invalidate Discard MemoryBarrier TextureBarrier \
    TextureRange VertexArrayRange VertexArrayParameter BufferParameter ResizeBuffers AddSwapHint NotifyMapped";

/// State that matters only to what is counted or refused elsewhere: colour index mode, multisampled windows,
/// accumulation, selection, feedback, the imaging subset, shaders and framebuffer objects.
const DORMANT: &str = "Index ClearIndex SampleCoverage SampleMask SamplePattern MinSampleShading ClearAccum \
    SelectBuffer FeedbackBuffer InitNames LoadName PushName PopName PassThrough ColorTable ColorSubTable CopyColor \
    Convolution CopyConvolution SeparableFilter Histogram Minmax ResetHistogram ResetMinmax ClampColor \
    Create Shader Compile Attach Detach Link Validate Uniform Program BindAttrib BindFragData BindProgram \
    DeleteShader DeleteProgram DeleteObject ReleaseShader VertexAttrib Combiner FinalCombiner \
    Framebuffer Renderbuffer BindRenderbuffer DeleteRenderbuffers CheckFramebuffer SamplerParameter DeleteSamplers \
    EndConditionalRender";

/// Calls of the window systems that do change the picture.
const PLATFORM_DRAWING: &str = "glXUseXFont glXBindTexImage glXCopyContext glXCopySubBuffer glXCopyImage \
    eglBindTexImage wglBindTexImage wglCopyContext wglUseFontOutlines CGLCopyContext CGLTexImage";

const DIRECT3D: &str = "Direct3D DirectDraw D3D IDirect ID3D IDXGI CreateDXGI";

fn begins_with_any(name: &str, beginnings: &str) -> bool {
    beginnings.split_whitespace().any(|beginning| name.starts_with(beginning))
}

pub fn is_direct3d(name: &str) -> bool {
    begins_with_any(name, DIRECT3D)
}

/// Whether leaving the call out cannot change the picture.
pub fn is_harmless(name: &str) -> bool {
    match name.strip_prefix("gl").filter(|rest| !rest.starts_with('X')) {
        Some(rest) if rest.starts_with("Generate") => false,
        Some(rest) => begins_with_any(rest, NO_EFFECT) || begins_with_any(rest, DORMANT),
        None => !begins_with_any(name, PLATFORM_DRAWING),
    }
}
