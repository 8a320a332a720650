//! Vectors in AVX2 registers.
//!
//! Safety: the intrinsics need AVX2, and every value here descends from an [`Avx2`], which only [`Avx2::detect`] makes.
//! The transmutes are between integer types of one size. Only the gathers read memory, and they clamp their offsets.
#![allow(unsafe_code, reason = "vector instructions that are chosen at run time")]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{ByteRegister, LongRegister, Register, Simd};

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
pub struct Eight(__m256i);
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
    (Eight: $($name:ident $narrow:ident $wide:ident,)*) => {
        intrinsics! {$(fn $name(self, other: Self) -> Self { Eight($wide(self.0, other.0)) })*}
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
            shr_each _mm_srav_epi32 _mm256_srav_epi32,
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

impl ByteRegister for Four {
    intrinsics! {
        fn add_bytes(self, other: Self) -> Self {
            Four(_mm_adds_epu8(self.0, other.0))
        }
        fn subtract_bytes(self, other: Self) -> Self {
            Four(_mm_subs_epu8(self.0, other.0))
        }
        fn multiply_bytes(self, other: Self) -> Self {
            let products = _mm256_mullo_epi16(_mm256_cvtepu8_epi16(self.0), _mm256_cvtepu8_epi16(other.0));
            // 257 ÷ 65536 is near enough to 1 ÷ 255 to round every product right.
            let bytes = _mm256_mulhi_epu16(_mm256_add_epi16(products, _mm256_set1_epi16(128)), _mm256_set1_epi16(257));
            Four(_mm_packus_epi16(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256::<1>(bytes)))
        }
        fn min_bytes(self, other: Self) -> Self {
            Four(_mm_min_epu8(self.0, other.0))
        }
        fn max_bytes(self, other: Self) -> Self {
            Four(_mm_max_epu8(self.0, other.0))
        }
        fn pick_bytes(self, indices: Self) -> Self {
            Four(_mm_shuffle_epi8(self.0, indices.0))
        }
    }
}

impl Register<Avx2> for Eight {
    const LEN: usize = 8;

    pairwise!(Eight);

    intrinsics! {
        fn splat(_: Avx2, value: i32) -> Self {
            Eight(_mm256_set1_epi32(value))
        }
        fn get(self, index: usize) -> i32 {
            transmute::<__m256i, [i32; 8]>(self.0)[index % 8]
        }
        fn shl(self, bits: u32) -> Self {
            Eight(_mm256_sll_epi32(self.0, _mm_cvtsi32_si128(bits as i32)))
        }
        fn shr(self, bits: u32) -> Self {
            Eight(_mm256_sra_epi32(self.0, _mm_cvtsi32_si128(bits as i32)))
        }
        fn greater(self, other: Self) -> u32 {
            _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(self.0, other.0))) as u32
        }
        fn equal(self, other: Self) -> u32 {
            _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(self.0, other.0))) as u32
        }
        fn select(self, mask: u32, other: Self) -> Self {
            let bits = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
            let chosen = _mm256_cmpeq_epi32(_mm256_and_si256(_mm256_set1_epi32(mask as i32), bits), bits);
            Eight(_mm256_blendv_epi8(other.0, self.0, chosen))
        }
        fn gather(self, bytes: &[u8]) -> Self {
            let offsets = _mm256_min_epu32(self.0, _mm256_set1_epi32(last_word(bytes)));
            Eight(_mm256_i32gather_epi32::<1>(bytes.as_ptr().cast(), offsets))
        }
        fn map(self, function: impl FnMut(usize) -> i32) -> Self {
            transmute::<[i32; 8], Eight>(std::array::from_fn(function))
        }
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
            Sixteen(Eight(self.0).shl(bits).0, Eight(self.1).shl(bits).0)
        }
        fn shr(self, bits: u32) -> Self {
            Sixteen(Eight(self.0).shr(bits).0, Eight(self.1).shr(bits).0)
        }
        fn greater(self, other: Self) -> u32 {
            Eight(self.0).greater(Eight(other.0)) | Eight(self.1).greater(Eight(other.1)) << 8
        }
        fn equal(self, other: Self) -> u32 {
            Eight(self.0).equal(Eight(other.0)) | Eight(self.1).equal(Eight(other.1)) << 8
        }
        fn select(self, mask: u32, other: Self) -> Self {
            Sixteen(Eight(self.0).select(mask, Eight(other.0)).0, Eight(self.1).select(mask >> 8, Eight(other.1)).0)
        }
        fn gather(self, bytes: &[u8]) -> Self {
            Sixteen(Eight(self.0).gather(bytes).0, Eight(self.1).gather(bytes).0)
        }
        fn map(self, function: impl FnMut(usize) -> i32) -> Self {
            let [low, high] = transmute::<[i32; 16], [__m256i; 2]>(std::array::from_fn(function));
            Sixteen(low, high)
        }
    }
}

macro_rules! long_pairwise {
    ($($name:ident $intrinsic:ident,)*) => {
        intrinsics! {$(fn $name(self, other: Self) -> Self { Long($intrinsic(self.0, other.0)) })*}
    };
}

impl LongRegister<Avx2> for Long {
    long_pairwise! {
        add _mm256_add_epi64,
        sub _mm256_sub_epi64,
        and _mm256_and_si256,
        or _mm256_or_si256,
        mul_signed _mm256_mul_epi32,
        mul_unsigned _mm256_mul_epu32,
    }

    intrinsics! {
        fn splat(_: Avx2, value: i64) -> Self {
            Long(_mm256_set1_epi64x(value))
        }
        fn load(_: Avx2, values: [i64; 4]) -> Self {
            Long(_mm256_setr_epi64x(values[0], values[1], values[2], values[3]))
        }
        fn store(self) -> [i64; 4] {
            transmute::<__m256i, [i64; 4]>(self.0)
        }
        fn min(self, other: Self) -> Self {
            Long(_mm256_blendv_epi8(self.0, other.0, _mm256_cmpgt_epi64(self.0, other.0)))
        }
        fn max(self, other: Self) -> Self {
            Long(_mm256_blendv_epi8(other.0, self.0, _mm256_cmpgt_epi64(self.0, other.0)))
        }
        fn shr(self, bits: u32) -> Self {
            Long(_mm256_srl_epi64(self.0, _mm_cvtsi32_si128(bits as i32)))
        }
        fn is_zero(self) -> bool {
            _mm256_testz_si256(self.0, self.0) != 0
        }
        fn negative(self) -> u32 {
            _mm256_movemask_pd(_mm256_castsi256_pd(self.0)) as u32
        }
    }
}

intrinsics! {
    fn byte_of_each_word(first: i32) -> __m256i {
        // An index with its top bit set gives a zero byte.
        let firsts = _mm256_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13);
        _mm256_add_epi32(firsts, _mm256_set1_epi32(first | !0xff))
    }
}

impl Simd for Avx2 {
    type Four = Four;
    type Eight = Eight;
    type Sixteen = Sixteen;
    type Long = Long;

    #[inline(always)]
    fn run<A, B, C, D, T>(self, (a, b, c, d): (A, B, C, D), body: impl FnOnce(A, B, C, D) -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn with_avx2<A, B, C, D, T>(a: A, b: B, c: C, d: D, body: impl FnOnce(A, B, C, D) -> T) -> T {
            body(a, b, c, d)
        }
        unsafe { with_avx2(a, b, c, d, body) }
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
        fn load_pair(self, values: &[i32; 8]) -> Eight {
            transmute::<[i32; 8], Eight>(*values)
        }
        fn pair(self, halves: [Four; 2]) -> Eight {
            Eight(_mm256_setr_m128i(halves[0].0, halves[1].0))
        }
        fn halves(self, pair: Eight) -> [Four; 2] {
            [Four(_mm256_castsi256_si128(pair.0)), Four(_mm256_extracti128_si256::<1>(pair.0))]
        }
        fn low_words(self, longs: [Long; 2]) -> Eight {
            let mixed = _mm256_shuffle_ps::<0x88>(_mm256_castsi256_ps(longs[0].0), _mm256_castsi256_ps(longs[1].0));
            Eight(_mm256_permute4x64_epi64::<0xd8>(_mm256_castps_si256(mixed)))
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
    }
}
