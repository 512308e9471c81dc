// The kernels of row_kernels.h. Part of kernels.cc, and included once per target.
#if defined(TSCGRID_SIM_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TSCGRID_SIM_ROWS_INL
#undef TSCGRID_SIM_ROWS_INL
#else
#define TSCGRID_SIM_ROWS_INL
#endif

HWY_BEFORE_NAMESPACE();
namespace tscgrid::HWY_NAMESPACE {

HWY_INLINE Vec At(const uint64_t* row, int chunk) { return hn::Load(kTag, row + chunk); }
HWY_INLINE void Put(uint64_t* row, int chunk, Vec value) { hn::Store(value, kTag, row + chunk); }

inline bool EvaluateRow(Function f, const uint64_t* a, const uint64_t* b, uint64_t* result,
                        const uint64_t* old, int chunks) {
  const VectorGate gate(f);
  Vec differs = hn::Zero(kTag);
  for (int i = 0; i < chunks; i += kChunks) {
    const Vec value = gate(At(a, i), At(b, i));
    differs = hn::Or(differs, hn::Xor(value, At(old, i)));
    Put(result, i, value);
  }
  return !IsZero(differs);
}

HWY_INLINE int ListCone(const FlipJob& job) {
  const hn::CappedTag<uint16_t, 32> tag;
  constexpr int kLanes = static_cast<int>(hn::MaxLanes(tag));
  const auto bit = hn::Set(tag, job.bit);
  job.cone[0] = job.input;
  int size = job.input != 0 ? 1 : 0;
  for (int base = job.first; base < job.end; base += 64) {
    uint64_t hits = 0;
    for (int i = 0; i < 64; i += kLanes)
      hits |= MaskBits(tag, hn::TestBit(hn::LoadU(tag, job.reach + base + i), bit)) << i;
    if (job.end - base < 64) hits &= (uint64_t{1} << (job.end - base)) - 1;
    for (; hits != 0; hits &= hits - 1) job.cone[size++] = job.order[base + std::countr_zero(hits)];
  }
  return size;
}

// With a fixed width, the loops over a row are unrolled.
template <int kWidth>
HWY_INLINE int FlipRows(const FlipJob& shared) {
  const FlipJob job = shared;
  const int chunks = kWidth > 0 ? kWidth : job.chunks;
  const int size = ListCone(job);
  Slot* const observed = job.cone + size;
  int observed_count = 0;
  uint64_t* row = job.scratch;
  for (int k = 0; k < size; ++k, row += chunks) {
    const Slot slot = job.cone[k];
    SlotGate own = job.gates[slot];
    if (k == 0 && job.input != 0) {
      own.a = own.b = slot;
      own.function = kBuffer;
    }
    const VectorGate gate(own.function ^ (k == 0 ? 0xf : 0));
    const uint64_t* const a = job.now[own.a];
    const uint64_t* const b = job.now[own.b];
    for (int i = 0; i < chunks; i += kChunks) Put(row, i, gate(At(a, i), At(b, i)));
    job.now[slot] = row;
    observed[observed_count] = slot;
    observed_count += (own.groups | (job.first_output[slot] + 1)) != 0 ? 1 : 0;
  }
  for (int i = 0; i < chunks; i += kChunks) Put(job.wrong, i, hn::Zero(kTag));
  uint64_t groups = 0;
  for (int k = 0; k < observed_count; ++k) {
    const Slot slot = observed[k];
    const uint64_t* const good = job.good[slot];
    const uint64_t* const bad = job.now[slot];
    uint64_t own_groups = job.gates[slot].groups;
    for (int output = job.first_output[slot]; output >= 0; output = job.next_output[output]) {
      own_groups ^= job.output_groups[output];
      const uint64_t* const care = job.care + ptrdiff_t{output} * chunks;
      for (int i = 0; i < chunks; i += kChunks) {
        Put(job.wrong, i,
            hn::Or(At(job.wrong, i), hn::And(At(care, i), hn::Xor(At(good, i), At(bad, i)))));
      }
    }
    groups |= own_groups;
    for (uint64_t rest = own_groups; rest != 0; rest &= rest - 1) {
      uint64_t* const sum = job.sums + ptrdiff_t{std::countr_zero(rest)} * chunks;
      for (int i = 0; i < chunks; i += kChunks)
        Put(sum, i, hn::Xor(At(sum, i), hn::Xor(At(good, i), At(bad, i))));
    }
  }
  for (int i = 0; i < chunks; i += kChunks) {
    Vec alarm = hn::Zero(kTag);
    for (uint64_t rest = groups; rest != 0; rest &= rest - 1) {
      uint64_t* const sum = job.sums + ptrdiff_t{std::countr_zero(rest)} * chunks;
      alarm = hn::Or(alarm, At(sum, i));
      Put(sum, i, hn::Zero(kTag));
    }
    Put(job.alarm, i, hn::And(alarm, At(job.applied, i)));
  }
  for (int k = 0; k < size; ++k) job.now[job.cone[k]] = job.good[job.cone[k]];
  return size;
}

inline int FlipAnyRows(const FlipJob& job) {
  return job.chunks == 8    ? FlipRows<8>(job)
         : job.chunks == 16 ? FlipRows<16>(job)
         : job.chunks == 32 ? FlipRows<32>(job)
                            : FlipRows<0>(job);
}

inline int CountLeft(const uint64_t* a, const uint64_t* within, const uint64_t* without,
                     int chunks) {
  Vec any = hn::Zero(kTag);
  for (int i = 0; i < chunks; i += kChunks)
    any = hn::Or(any, hn::AndNot(At(without, i), hn::And(At(a, i), At(within, i))));
  if (IsZero(any)) return 0;
  int count = 0;
  for (int i = 0; i < chunks; ++i) count += std::popcount(a[i] & within[i] & ~without[i]);
  return count;
}

inline int PatternsOn(const uint64_t* a, const uint64_t* b, const uint64_t* words, int chunks) {
  Vec neither = hn::Zero(kTag), only_a = neither, only_b = neither, both = neither;
  for (int i = 0; i < chunks; i += kChunks) {
    const Vec with_a = hn::And(At(a, i), At(words, i));
    const Vec without_a = hn::AndNot(At(a, i), At(words, i));
    neither = hn::Or(neither, hn::AndNot(At(b, i), without_a));
    only_a = hn::Or(only_a, hn::AndNot(At(b, i), with_a));
    only_b = hn::Or(only_b, hn::And(At(b, i), without_a));
    both = hn::Or(both, hn::And(At(b, i), with_a));
  }
  return (IsZero(neither) ? 0 : 1) | (IsZero(only_a) ? 0 : 2) | (IsZero(only_b) ? 0 : 4) |
         (IsZero(both) ? 0 : 8);
}

// A bit for each of up to 64 chunks that is not zero.
HWY_INLINE uint64_t NonZeroChunks(const uint64_t* row, int chunks) {
  uint64_t found = 0;
  for (int i = 0; i < chunks; i += kChunks)
    found |= MaskBits(kTag, hn::Ne(At(row, i), hn::Zero(kTag))) << i;
  return found;
}

HWY_INLINE int RandomBit(uint64_t bits, uint64_t draw) {
  const int turn = static_cast<int>(draw & 63);
  return (std::countr_zero(std::rotr(bits, turn)) + turn) & 63;
}

HWY_INLINE const uint64_t* ColumnOf(const SampleView& sample, int word) {
  return sample.columns + ptrdiff_t{word} * sample.set_chunks;
}

inline void FindCovers(const SampleView& sample, const SlotSet& allowed, const uint64_t* words,
                       LiteralSet& found) {
  constexpr int kMostWords = 16;
  std::array<const uint64_t*, kMostWords> columns;
  int count = 0;
  for (uint64_t rest = NonZeroChunks(words, sample.chunks); rest != 0 && count < kMostWords;
       rest &= rest - 1) {
    const int chunk = std::countr_zero(rest);
    columns[count++] = ColumnOf(sample, 64 * chunk + std::countr_zero(words[chunk]));
    columns[count++] = ColumnOf(sample, 64 * chunk + 63 - std::countl_zero(words[chunk]));
  }
  for (int i = 0; i < sample.set_chunks; i += kChunks) {
    Vec ones = At(allowed.bits.data(), i);
    Vec zeros = ones;
    for (int k = 0; k < count; ++k) {
      ones = hn::And(ones, At(columns[k], i));
      zeros = hn::AndNot(At(columns[k], i), zeros);
    }
    Put(found[0].bits.data(), i, ones);
    Put(found[1].bits.data(), i, zeros);
  }
}

HWY_INLINE void KeepWithValue(const uint64_t* column, bool value, int set_chunks,
                              const LiteralSet& from, LiteralSet& kept) {
  const Vec invert = hn::Set(kTag, Spread(!value));
  for (int i = 0; i < set_chunks; i += kChunks) {
    const Vec fits = hn::Xor(At(column, i), invert);
    Put(kept[0].bits.data(), i, hn::And(fits, At(from[0].bits.data(), i)));
    Put(kept[1].bits.data(), i, hn::AndNot(fits, At(from[1].bits.data(), i)));
  }
}

inline void FindCutters(const SampleView& sample, const LiteralSet& from, const uint64_t* words,
                        Random& random, LiteralSet& found) {
  constexpr int kWordsTried = 4;
  const uint64_t chunks = NonZeroChunks(words, sample.chunks);
  const uint64_t* best = nullptr;
  int fewest = INT32_MAX;
  uint64_t draw = random.Bits();
  for (int k = 0; k < kWordsTried; ++k, draw >>= 16) {
    const int chunk = RandomBit(chunks, (draw & 0xff) * sample.chunks >> 8);
    const uint64_t* const column =
        ColumnOf(sample, 64 * chunk + RandomBit(words[chunk], draw >> 8));
    int count = 0;
    for (int i = 0; i < sample.set_chunks; ++i)
      count += std::popcount((from[0].bits[i] & ~column[i]) | (from[1].bits[i] & column[i]));
    best = count < fewest ? column : best;
    fewest = std::min(fewest, count);
  }
  KeepWithValue(best, false, sample.set_chunks, from, found);
}

// A few words at once rule out most candidates, with no branch that waits for another.
HWY_INLINE void KeepLikely(const SampleView& sample, PartialFunction target,
                           LiteralSet& candidates) {
  constexpr int kWords = 6;
  const uint64_t off_chunks = NonZeroChunks(target.off, sample.chunks);
  const uint64_t on_chunks = NonZeroChunks(target.on, sample.chunks);
  if (off_chunks == 0 || on_chunks == 0) return;
  std::array<const uint64_t*, kWords> on, off;
  uint64_t on_left = on_chunks, off_left = off_chunks;
  for (int k = 0; k < kWords; ++k) {
    const int on_chunk = std::countr_zero(on_left), off_chunk = std::countr_zero(off_left);
    on[k] = ColumnOf(sample, 64 * on_chunk + RandomBit(target.on[on_chunk], 11 * k + 5));
    off[k] = ColumnOf(sample, 64 * off_chunk + RandomBit(target.off[off_chunk], 11 * k + 5));
    on_left &= on_left - 1;
    off_left &= off_left - 1;
    on_left = on_left == 0 ? on_chunks : on_left;
    off_left = off_left == 0 ? off_chunks : off_left;
  }
  for (int i = 0; i < sample.set_chunks; i += kChunks) {
    Vec plain = At(candidates[0].bits.data(), i);
    Vec inverted = At(candidates[1].bits.data(), i);
    for (int k = 0; k < kWords; ++k) {
      plain = hn::And(plain, hn::AndNot(At(off[k], i), At(on[k], i)));
      inverted = hn::And(inverted, hn::AndNot(At(on[k], i), At(off[k], i)));
    }
    Put(candidates[0].bits.data(), i, plain);
    Put(candidates[1].bits.data(), i, inverted);
  }
}

// Each candidate that fails names a word, which rules out about half of the others.
inline int FindMatch(const SampleView& sample, PartialFunction target, LiteralSet& candidates,
                     Random& random) {
  KeepLikely(sample, target, candidates);
  while (true) {
    const std::array chunks = {NonZeroChunks(candidates[0].bits.data(), sample.set_chunks),
                               NonZeroChunks(candidates[1].bits.data(), sample.set_chunks)};
    if ((chunks[0] | chunks[1]) == 0) return -1;
    const uint64_t draw = random.Bits();
    const uint64_t uninverted = std::popcount(chunks[0]);
    uint64_t skip = (draw >> 32) * (uninverted + std::popcount(chunks[1])) >> 32;
    const int inverted = skip < uninverted ? 0 : 1;
    uint64_t rest = chunks[inverted];
    for (skip -= inverted * uninverted; skip > 0; --skip) rest &= rest - 1;
    const int place = std::countr_zero(rest);
    const int slot = 64 * place + RandomBit(candidates[inverted].bits[place], draw);
    const uint64_t* const row = sample.rows[slot];
    const uint64_t* const ones = inverted != 0 ? target.off : target.on;
    const uint64_t* const zeros = inverted != 0 ? target.on : target.off;
    uint64_t failing = 0;
    for (int i = 0; i < sample.chunks; i += kChunks) {
      const Vec bad =
          hn::Or(hn::AndNot(At(row, i), At(ones, i)), hn::And(At(row, i), At(zeros, i)));
      failing |= MaskBits(kTag, hn::Ne(bad, hn::Zero(kTag))) << i;
    }
    if (failing == 0) return 2 * slot + inverted;
    for (const int chunk : {std::countr_zero(failing), 63 - std::countl_zero(failing)}) {
      const int bit =
          RandomBit((ones[chunk] & ~row[chunk]) | (zeros[chunk] & row[chunk]), draw >> 8);
      KeepWithValue(ColumnOf(sample, 64 * chunk + bit), (target.on[chunk] >> bit & 1) != 0,
                    sample.set_chunks, candidates, candidates);
    }
  }
}

}  // namespace tscgrid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
