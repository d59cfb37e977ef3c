// Runs a register program for each sample. A register holds a strip of a row, so that choosing an instruction costs
// little beside its work, and all registers stay in the cache.

#include <algorithm>
#include <mutex>
#include <optional>

#include "engine/kernel.h"
#include "kernels/evaluate_narrow.h"
#include "kernels/register_program.h"
#include "kernels/sample_table.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/evaluate.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/float_math-inl.h"
#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

using namespace math;

constexpr int kStrip = 512;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(FloatTag()));

struct Strip {
  int left;
  int y;
  int count;
};

void Fill(float* out, int count, float value) {
  for (int x = 0; x < count; x += kLanes) hn::StoreU(All(value), FloatTag(), out + x);
}

template <typename T>
void LoadSamples(const Plane& source, Strip strip, float* out) {
  const T* row = source.Row<T>(std::clamp(strip.y, 0, source.height - 1));
  const int first = std::clamp(-strip.left, 0, strip.count);
  const int end = std::clamp(source.width - strip.left, first, strip.count);
  std::fill(out, out + first, row[0]);
  // The next row arrives while the program runs on this one.
  const T* ahead = source.Row<T>(std::clamp(strip.y + 1, 0, source.height - 1));
  for (int x = first; x < end; x += 64 / static_cast<int>(sizeof(T)))
    __builtin_prefetch(ahead + (strip.left + x), 0, 2);
  for (int x = first; x < end; x += kLanes)
    hn::StoreU(LoadAsFloat(FloatTag(), row + (strip.left + x)), FloatTag(), out + x);
  std::fill(out + end, out + strip.count, row[source.width - 1]);
}

template <typename T>
void StoreSamples(const float* values, Strip strip, float peak, const Plane& target) {
  T* out = target.Row<T>(strip.y) + strip.left;
  for (int x = 0; x < strip.count; x += kLanes) {
    const Floats v = hn::LoadU(FloatTag(), values + x);
    // CPUs differ in the NaNs that they make.
    const Floats sample = std::is_integral_v<T> ? v + All(0.5f) : hn::IfThenElse(v == v, v, All(kNaN));
    StoreFromFloat(sample, FloatTag(), All(peak), out + x);
  }
}

HWY_INLINE Floats OneIf(hn::Mask<FloatTag> condition) { return hn::IfThenElseZero(condition, All(1)); }

HWY_INLINE hn::Vec<IntTag> Bits(Floats v) {
  return hn::ConvertTo(IntTag(), Lesser(Greater(v, All(-0x1p30f)), All(0x1p30f)));
}

float FrameValue(const Work& work, int index) {
  const Plane& values = work.input(work.inputs.size() - 1).at(0);
  if (values.sample_bytes != 4 || index < 0 || index >= values.width) {
    throw std::invalid_argument("a program reads a value that the frame lacks");
  }
  return values.Row<float>(0)[index];
}

void Execute(const Instruction& instruction, const Plane& registers, const Work& work, Strip strip) {
  const FloatTag d;
  float* out = registers.Row<float>(instruction.to);
  const float* first = registers.Row<float>(instruction.operands[0]);
  const float* second = registers.Row<float>(instruction.operands[1]);
  const float* third = registers.Row<float>(instruction.operands[2]);
  const auto a = [&](int x) HWY_ATTR { return hn::LoadU(d, first + x); };
  const auto b = [&](int x) HWY_ATTR { return hn::LoadU(d, second + x); };
  const auto c = [&](int x) HWY_ATTR { return hn::LoadU(d, third + x); };
  const int count = strip.count;

// The case of an instruction that sets each vector, at x, to `value`.
#define FRAMEFARM_EACH(opcode, value)                                      \
  case Opcode::opcode:                                                     \
    for (int x = 0; x < count; x += kLanes) hn::StoreU(value, d, out + x); \
    return

  switch (instruction.opcode) {
    case Opcode::kConstant:
      return Fill(out, count, instruction.value);
    case Opcode::kFrameValue:
      return Fill(out, count, FrameValue(work, instruction.index));
    case Opcode::kRow:
      return Fill(out, count, static_cast<float>(strip.y));
    case Opcode::kSample: {
      const Plane& source = work.input(instruction.index).at(instruction.plane);
      const Strip moved{strip.left + instruction.dx, strip.y + instruction.dy, count};
      return VisitSampleType(source.sample_bytes, [&]<typename T>(T) { LoadSamples<T>(source, moved, out); });
    }
      FRAMEFARM_EACH(kColumn, hn::Iota(d, 0) + All(static_cast<float>(strip.left + x)));
      FRAMEFARM_EACH(kNegate, Negated(a(x)));
      FRAMEFARM_EACH(kAbs, hn::Abs(a(x)));
      FRAMEFARM_EACH(kSqrt, hn::Sqrt(a(x)));
      FRAMEFARM_EACH(kRound, Nearest(a(x)));
      FRAMEFARM_EACH(kFloor, RoundedDown(a(x)));
      FRAMEFARM_EACH(kCeil, Negated(RoundedDown(Negated(a(x)))));
      FRAMEFARM_EACH(kTrunc, Truncated(a(x)));
      FRAMEFARM_EACH(kExp, Exponential(a(x)));
      FRAMEFARM_EACH(kLog, Logarithm(a(x)));
      FRAMEFARM_EACH(kSin, Sine(a(x), 0));
      FRAMEFARM_EACH(kCos, Sine(a(x), 1));
      FRAMEFARM_EACH(kAdd, a(x) + b(x));
      FRAMEFARM_EACH(kSubtract, a(x) - b(x));
      FRAMEFARM_EACH(kMultiply, hn::Mul(a(x), b(x)));
      FRAMEFARM_EACH(kDivide, a(x) / b(x));
      FRAMEFARM_EACH(kMin, Lesser(a(x), b(x)));
      FRAMEFARM_EACH(kMax, Greater(a(x), b(x)));
      FRAMEFARM_EACH(kPow, Power(a(x), b(x)));
      FRAMEFARM_EACH(kAtan2, Angle(a(x), b(x)));
      FRAMEFARM_EACH(kLess, OneIf(a(x) < b(x)));
      FRAMEFARM_EACH(kAtMost, OneIf(a(x) <= b(x)));
      FRAMEFARM_EACH(kEqual, OneIf(a(x) == b(x)));
      FRAMEFARM_EACH(kUnequal, hn::IfThenZeroElse(a(x) == b(x), All(1)));
      FRAMEFARM_EACH(kAnd, OneIf(hn::And(a(x) > All(0), b(x) > All(0))));
      FRAMEFARM_EACH(kOr, OneIf(hn::Or(a(x) > All(0), b(x) > All(0))));
      FRAMEFARM_EACH(kXor, OneIf(hn::Xor(a(x) > All(0), b(x) > All(0))));
      FRAMEFARM_EACH(kBitAnd, hn::ConvertTo(d, hn::And(Bits(a(x)), Bits(b(x)))));
      FRAMEFARM_EACH(kBitOr, hn::ConvertTo(d, hn::Or(Bits(a(x)), Bits(b(x)))));
      FRAMEFARM_EACH(kBitXor, hn::ConvertTo(d, hn::Xor(Bits(a(x)), Bits(b(x)))));
      FRAMEFARM_EACH(kSelect, hn::IfThenElse(a(x) > All(0), b(x), c(x)));
  }
#undef FRAMEFARM_EACH
}

void EvaluatePlane(const RegisterProgram& program, const Work& work, float peak, const Plane& target) {
  // Loads next to the left edge start within a vector, and so may end past the strip.
  const Plane registers = Plane::Allocate(work.pool, kStrip + kLanes, program.registers, sizeof(float));
  const float* result = registers.Row<float>(program.result);
  for (const Instruction& instruction : program.prologue) Execute(instruction, registers, work, {0, 0, kStrip});
  for (int y = 0; y < target.height; ++y) {
    for (int left = 0; left < target.width; left += kStrip) {
      const Strip strip{left, y, std::min(kStrip, target.width - left)};
      for (const Instruction& instruction : program.body) Execute(instruction, registers, work, strip);
      VisitSampleType(target.sample_bytes, [&]<typename T>(T) { StoreSamples<T>(result, strip, peak, target); });
    }
  }
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(EvaluatePlane);

namespace {

// Makes one plane of the result.
class PlaneMaker {
 public:
  explicit PlaneMaker(const Params& params) {
    const auto add = [&](const Params& source) { sources_.push_back({source["input"].Int(), source["plane"].Int()}); };
    if (params["copyOf"].present()) {
      add(params["copyOf"]);
      return;
    }
    if (params["tableOf"].present()) std::ranges::for_each(params["tableOf"].Items(), add);
    if (params["narrow"].present()) narrow_shift_ = params["narrow"]["shift"].Int();
    program_.emplace(params["program"]);
    width_ = params["width"].Int();
    height_ = params["height"].Int();
    sample_bytes_ = params["sampleBytes"].Int();
    peak_ = params["peak"].Int();
  }

  Plane Make(const Work& work) {
    if (sources_.empty()) return Compute(work, width_, height_);
    if (sources_.size() == 2) return LookUpPairs(work);
    const Plane& source = sources_[0].In(work);
    if (!program_) return source;
    std::call_once(tabulated_, [&] { table_ = Tabulate(work); });
    return table_->Apply(source, source.sample_bytes, work.pool);
  }

 private:
  struct Source {
    const Plane& In(const Work& work) const { return work.input(input).at(plane); }

    int input;
    int plane;
  };

  Plane Compute(const Work& work, int width, int height) const {
    Plane target = Plane::Allocate(work.pool, width, height, sample_bytes_);
    if (narrow_shift_)
      EvaluateNarrow(*program_, work, *narrow_shift_, peak_, target);
    else
      HWY_DYNAMIC_DISPATCH(EvaluatePlane)(*program_, work, static_cast<float>(peak_), target);
    return target;
  }

  // Gathers are no faster than this loop.
  Plane LookUpPairs(const Work& work) {
    std::call_once(tabulated_, [&] { pairs_ = TabulatePairs(work); });
    const Plane target = Plane::Allocate(work.pool, width_, height_, 1);
    const uint8_t* table = pairs_.data();
    for (int y = 0; y < height_; ++y) {
      const uint8_t* first = sources_[0].In(work).Row(y);
      const uint8_t* second = sources_[1].In(work).Row(y);
      uint8_t* out = target.Row(y);
      HWY_UNROLL(8)
      for (int x = 0, width = width_; x < width; ++x) out[x] = table[first[x] << 8 | second[x]];
    }
    return target;
  }

  // Runs the program on a row of all pairs of bytes.
  std::vector<uint8_t> TabulatePairs(const Work& work) const {
    constexpr int kPairs = 1 << 16;
    const Frame high(sources_[0].plane + 1, Plane::Allocate(work.pool, kPairs, 1, 1));
    const Frame low(sources_[1].plane + 1, Plane::Allocate(work.pool, kPairs, 1, 1));
    for (int i = 0; i < kPairs; ++i) {
      high[0].data[i] = static_cast<uint8_t>(i >> 8);
      low[0].data[i] = static_cast<uint8_t>(i);
    }
    std::vector<const Frame*> inputs(work.inputs.size(), &low);
    inputs.at(sources_[0].input) = &high;
    const Plane table = Compute({inputs, 0, work.pool}, kPairs, 1);
    return {table.data, table.data + kPairs};
  }

  // Runs the program on a ramp of all values.
  SampleTable Tabulate(const Work& work) const {
    const int size = peak_ + 1;
    const Frame ramps(sources_[0].plane + 1, SampleTable::Ramp(work.pool, size, sizeof(uint16_t)));
    const std::vector<const Frame*> inputs(sources_[0].input + 1, &ramps);
    const Plane table = Plane::Allocate(work.pool, size, 1, sizeof(uint16_t));
    HWY_DYNAMIC_DISPATCH(EvaluatePlane)(*program_, Work{inputs, 0, work.pool}, static_cast<float>(peak_), table);
    return SampleTable(table);
  }

  std::vector<Source> sources_;  // To copy or look up.
  std::optional<int> narrow_shift_;
  std::optional<RegisterProgram> program_;
  int width_ = 0;
  int height_ = 0;
  int sample_bytes_ = 0;
  int peak_ = 0;
  std::once_flag tabulated_;
  std::optional<SampleTable> table_;
  std::vector<uint8_t> pairs_;
};

class Evaluate : public Kernel {
 public:
  explicit Evaluate(const Params& params) {
    for (const Params& p : params["planes"].Items()) makers_.push_back(std::make_unique<PlaneMaker>(p));
  }

  Frame Run(const Work& work) override {
    Frame frame;
    for (const auto& maker : makers_) frame.push_back(maker->Make(work));
    return frame;
  }

 private:
  std::vector<std::unique_ptr<PlaneMaker>> makers_;
};

const bool kRegistered = RegisterKernel<Evaluate>("evaluate");

}  // namespace
}  // namespace framefarm
#endif
