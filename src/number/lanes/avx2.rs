//! Vectors in AVX2 registers.
//!
//! Safety: the intrinsics need AVX2, and every value here descends from an [`Avx2`], which only [`Avx2::detect`] makes.
//! The transmutes are between integer types of one size. Only the gathers read memory, and they clamp their offsets.
#![allow(unsafe_code, reason = "vector instructions that are chosen at run time")]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Register, Simd};

#[derive(Debug, Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let has_scalar = is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("bmi2");
        let has_counts = is_x86_feature_detected!("lzcnt") && is_x86_feature_detected!("popcnt");
        (is_x86_feature_detected!("avx2") && has_scalar && has_counts).then_some(Avx2(()))
    }
}

#[derive(Clone, Copy)]
pub struct Four(__m128i);
#[derive(Clone, Copy)]
pub struct Sixteen(__m256i, __m256i);
#[derive(Clone, Copy)]
pub struct Long(__m256i);

macro_rules! intrinsics {
    ($(fn $name:ident($($parameter:tt)*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name($($parameter)*) -> $result {
            #[allow(unused_unsafe, reason = "a few of the functions only call others")]
            unsafe { $body }
        }
    )*};
}

/// The highest offset at which `bytes` has a whole word.
#[inline(always)]
fn last_word(bytes: &[u8]) -> i32 {
    assert!(bytes.len() >= 4);
    (bytes.len() - 4).min(i32::MAX as usize) as i32
}

macro_rules! pairwise {
    (Four: $($name:ident $narrow:ident $wide:ident,)*) => {
        intrinsics! {$(fn $name(self, other: Self) -> Self { Four($narrow(self.0, other.0)) })*}
    };
    (Sixteen: $($name:ident $narrow:ident $wide:ident,)*) => {
        intrinsics! {$(fn $name(self, other: Self) -> Self { Sixteen($wide(self.0, other.0), $wide(self.1, other.1)) })*}
    };
    ($register:ident) => {
        pairwise! {
            $register:
            add _mm_add_epi32 _mm256_add_epi32,
            sub _mm_sub_epi32 _mm256_sub_epi32,
            mul _mm_mullo_epi32 _mm256_mullo_epi32,
            and _mm_and_si128 _mm256_and_si256,
            or _mm_or_si128 _mm256_or_si256,
            xor _mm_xor_si128 _mm256_xor_si256,
            min _mm_min_epi32 _mm256_min_epi32,
            max _mm_max_epi32 _mm256_max_epi32,
        }
    };
}

impl Register<Avx2> for Four {
    const LEN: usize = 4;

    pairwise!(Four);

    intrinsics! {
        fn splat(_: Avx2, value: i32) -> Self {
            Four(_mm_set1_epi32(value))
        }
        fn get(self, index: usize) -> i32 {
            transmute::<__m128i, [i32; 4]>(self.0)[index % 4]
        }
        fn shl(self, bits: u32) -> Self {
            Four(_mm_sll_epi32(self.0, _mm_cvtsi32_si128(bits as i32)))
        }
        fn shr(self, bits: u32) -> Self {
            Four(_mm_sra_epi32(self.0, _mm_cvtsi32_si128(bits as i32)))
        }
        fn greater(self, other: Self) -> u32 {
            _mm_movemask_ps(_mm_castsi128_ps(_mm_cmpgt_epi32(self.0, other.0))) as u32
        }
        fn equal(self, other: Self) -> u32 {
            _mm_movemask_ps(_mm_castsi128_ps(_mm_cmpeq_epi32(self.0, other.0))) as u32
        }
        fn select(self, mask: u32, other: Self) -> Self {
            let bits = _mm_setr_epi32(1, 2, 4, 8);
            Four(_mm_blendv_epi8(other.0, self.0, _mm_cmpeq_epi32(_mm_and_si128(_mm_set1_epi32(mask as i32), bits), bits)))
        }
        fn gather(self, bytes: &[u8]) -> Self {
            Four(_mm_i32gather_epi32::<1>(bytes.as_ptr().cast(), _mm_min_epu32(self.0, _mm_set1_epi32(last_word(bytes)))))
        }
        fn map(self, function: impl FnMut(usize) -> i32) -> Self {
            transmute::<[i32; 4], Four>(std::array::from_fn(function))
        }
    }
}

intrinsics! {
    fn signs(low: __m256i, high: __m256i) -> u32 {
        (_mm256_movemask_ps(_mm256_castsi256_ps(low)) | _mm256_movemask_ps(_mm256_castsi256_ps(high)) << 8) as u32
    }
    fn select_eight(chosen: __m256i, mask: u32, other: __m256i) -> __m256i {
        let bits = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
        _mm256_blendv_epi8(other, chosen, _mm256_cmpeq_epi32(_mm256_and_si256(_mm256_set1_epi32(mask as i32), bits), bits))
    }
    fn byte_of_each_word(first: i32) -> __m256i {
        // An index with its top bit set gives a zero byte.
        let firsts = _mm256_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13);
        _mm256_add_epi32(firsts, _mm256_set1_epi32(first | !0xff))
    }
}

impl Register<Avx2> for Sixteen {
    const LEN: usize = 16;

    pairwise!(Sixteen);

    intrinsics! {
        fn splat(_: Avx2, value: i32) -> Self {
            Sixteen(_mm256_set1_epi32(value), _mm256_set1_epi32(value))
        }
        fn get(self, index: usize) -> i32 {
            transmute::<[__m256i; 2], [i32; 16]>([self.0, self.1])[index % 16]
        }
        fn shl(self, bits: u32) -> Self {
            let bits = _mm_cvtsi32_si128(bits as i32);
            Sixteen(_mm256_sll_epi32(self.0, bits), _mm256_sll_epi32(self.1, bits))
        }
        fn shr(self, bits: u32) -> Self {
            let bits = _mm_cvtsi32_si128(bits as i32);
            Sixteen(_mm256_sra_epi32(self.0, bits), _mm256_sra_epi32(self.1, bits))
        }
        fn greater(self, other: Self) -> u32 {
            signs(_mm256_cmpgt_epi32(self.0, other.0), _mm256_cmpgt_epi32(self.1, other.1))
        }
        fn equal(self, other: Self) -> u32 {
            signs(_mm256_cmpeq_epi32(self.0, other.0), _mm256_cmpeq_epi32(self.1, other.1))
        }
        fn select(self, mask: u32, other: Self) -> Self {
            Sixteen(select_eight(self.0, mask, other.0), select_eight(self.1, mask >> 8, other.1))
        }
        fn gather(self, bytes: &[u8]) -> Self {
            let (start, last) = (bytes.as_ptr().cast(), _mm256_set1_epi32(last_word(bytes)));
            let (low, high) = (_mm256_min_epu32(self.0, last), _mm256_min_epu32(self.1, last));
            Sixteen(_mm256_i32gather_epi32::<1>(start, low), _mm256_i32gather_epi32::<1>(start, high))
        }
        fn map(self, function: impl FnMut(usize) -> i32) -> Self {
            let [low, high] = transmute::<[i32; 16], [__m256i; 2]>(std::array::from_fn(function));
            Sixteen(low, high)
        }
    }
}

impl Simd for Avx2 {
    type Four = Four;
    type Sixteen = Sixteen;
    type Long = Long;

    #[inline(always)]
    fn run<T>(self, body: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        unsafe { with_avx2(body) }
    }

    intrinsics! {
        fn prefetch(self, bytes: &[u8], at: usize) -> () {
            _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(at).cast())
        }
        fn load(self, values: [i32; 4]) -> Four {
            Four(_mm_setr_epi32(values[0], values[1], values[2], values[3]))
        }
        fn store(self, four: Four) -> [i32; 4] {
            transmute::<__m128i, [i32; 4]>(four.0)
        }
        fn join(self, parts: [Four; 4]) -> Sixteen {
            Sixteen(_mm256_setr_m128i(parts[0].0, parts[1].0), _mm256_setr_m128i(parts[2].0, parts[3].0))
        }
        fn split(self, whole: Sixteen) -> [Four; 4] {
            let Sixteen(low, high) = whole;
            let (first, third) = (_mm256_castsi256_si128(low), _mm256_castsi256_si128(high));
            [Four(first), Four(_mm256_extracti128_si256::<1>(low)), Four(third), Four(_mm256_extracti128_si256::<1>(high))]
        }
        fn stretch(self, values: [i32; 4]) -> Sixteen {
            let values = _mm256_broadcastsi128_si256(self.load(values).0);
            let (low, high) = (_mm256_setr_epi32(0, 0, 0, 0, 5, 5, 5, 5), _mm256_setr_epi32(2, 2, 2, 2, 7, 7, 7, 7));
            Sixteen(_mm256_permutevar8x32_epi32(values, low), _mm256_permutevar8x32_epi32(values, high))
        }
        fn unpack(self, words: Four) -> Sixteen {
            let words = _mm256_broadcastsi128_si256(words.0);
            Sixteen(_mm256_shuffle_epi8(words, byte_of_each_word(0)), _mm256_shuffle_epi8(words, byte_of_each_word(2)))
        }
        fn pack(self, bytes: Sixteen) -> Four {
            let pairs = _mm256_or_si256(bytes.0, _mm256_slli_epi32::<16>(bytes.1));
            Four(_mm_or_si128(_mm256_castsi256_si128(pairs), _mm_slli_epi32::<8>(_mm256_extracti128_si256::<1>(pairs))))
        }
        fn load_long(self, values: [i64; 4]) -> Long {
            Long(_mm256_setr_epi64x(values[0], values[1], values[2], values[3]))
        }
        fn offset_long(self, long: Long, constant: i64) -> Long {
            Long(_mm256_add_epi64(long.0, _mm256_set1_epi64x(constant)))
        }
        fn any_negative(self, longs: [Long; 4]) -> u32 {
            let all = _mm256_or_si256(_mm256_or_si256(longs[0].0, longs[1].0), _mm256_or_si256(longs[2].0, longs[3].0));
            _mm256_movemask_pd(_mm256_castsi256_pd(all)) as u32
        }
    }
}
