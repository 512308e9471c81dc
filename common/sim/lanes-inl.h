// Vector types and the gate operation. Part of kernels.cc, and included once per target.
#if defined(TSCGRID_SIM_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TSCGRID_SIM_LANES_INL
#undef TSCGRID_SIM_LANES_INL
#else
#define TSCGRID_SIM_LANES_INL
#endif

HWY_BEFORE_NAMESPACE();
namespace tscgrid::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<uint64_t, 8>;
using Vec = hn::Vec<Tag>;
inline constexpr Tag kTag;
inline constexpr int kChunks = static_cast<int>(hn::MaxLanes(kTag));

template <class D, class Mask>
HWY_INLINE uint64_t MaskBits(D tag, Mask mask) {
#if HWY_TARGET == HWY_AVX3
  (void)tag;
  return mask.raw;  // Spares a trip through memory.
#else
  uint64_t bits = 0;
  hn::StoreMaskBits(tag, mask, reinterpret_cast<uint8_t*>(&bits));
  return bits;
#endif
}

HWY_INLINE bool IsZero(Vec v) { return hn::AllTrue(kTag, hn::Eq(v, hn::Zero(kTag))); }

// Any gate without a branch. AVX-512 does this in three instructions.
struct VectorGate {
  HWY_INLINE explicit VectorGate(Function f)
      : one(hn::Set(kTag, kPolynomials[f].one)),
        with_a(hn::Set(kTag, kPolynomials[f].with_a)),
        with_b(hn::Set(kTag, kPolynomials[f].with_b)),
        with_both(hn::Set(kTag, kPolynomials[f].with_both)) {}

  HWY_INLINE Vec operator()(Vec a, Vec b) const {
    return hn::Xor(hn::Xor(one, hn::And(a, with_a)),
                   hn::And(b, hn::Xor(with_b, hn::And(a, with_both))));
  }

  Vec one, with_a, with_b, with_both;
};

}  // namespace tscgrid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
