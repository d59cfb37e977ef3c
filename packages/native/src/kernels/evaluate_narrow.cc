// The evaluate kernel's programs in 16-bit lanes: twice as many as of floats, and no conversions.

#include "kernels/evaluate_narrow.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/evaluate_narrow.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/mask_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

using namespace masks;
using Tag = hn::ScalableTag<int16_t>;

constexpr int kStrip = 1024;
constexpr int kLanes = kStep<Tag>;

template <typename T>
void LoadStrip(const Plane& source, int left, int y, int count, int16_t* out) {
  const T* row = source.Row<T>(std::clamp(y, 0, source.height - 1));
  const int first = std::clamp(-left, 0, count);
  const int end = std::clamp(source.width - left, first, count);
  std::fill(out, out + first, row[0]);
  for (int x = first; x < end; x += kLanes) hn::StoreU(LoadWide(Tag(), row + (left + x)), Tag(), out + x);
  std::fill(out + end, out + count, row[source.width - 1]);
}

template <typename T>
void StoreStrip(const int16_t* values, int count, int shift, int peak, T* out) {
  const Tag d;
  const auto half = hn::Set(d, static_cast<int16_t>(1 << shift >> 1));
  const auto most = hn::Set(d, static_cast<int16_t>(std::min(peak, INT16_MAX)));
  for (int x = 0; x < count; x += kLanes) {
    const auto v = hn::ShiftRightSame(hn::LoadU(d, values + x) + half, shift);
    // Demotion to bytes saturates by itself.
    StoreNarrow(sizeof(T) == 1 ? v : hn::Clamp(v, hn::Zero(d), most), d, out + x);
  }
}

void Step(const Instruction& instruction, const Plane& registers, const Work& work, int left, int y, int count) {
  const Tag d;
  int16_t* out = registers.Row<int16_t>(instruction.to);
  const auto operand = [&](int i) HWY_ATTR {
    return [values = registers.Row<int16_t>(instruction.operands[i])](int x)
               HWY_ATTR { return hn::LoadU(Tag(), values + x); };
  };
  const auto a = operand(0), b = operand(1), c = operand(2);
  const auto zero = hn::Zero(d), one = hn::Set(d, 1);
  const auto each = [&](auto value) HWY_ATTR {
    HWY_UNROLL(4)
    for (int x = 0; x < count; x += kLanes) hn::StoreU(value(x), d, out + x);
  };

#define FRAMEFARM_LANES(opcode, value) \
  case Opcode::opcode:                 \
    return each([&](int x) HWY_ATTR { return value; })

  switch (instruction.opcode) {
    case Opcode::kConstant:
      return std::fill(out, out + count, static_cast<int16_t>(instruction.value));
    case Opcode::kSample: {
      const Plane& source = work.input(instruction.index).at(instruction.plane);
      const auto load = source.sample_bytes == 1 ? LoadStrip<uint8_t> : LoadStrip<uint16_t>;
      return load(source, left + instruction.dx, y + instruction.dy, count, out);
    }
      FRAMEFARM_LANES(kNegate, zero - a(x));
      FRAMEFARM_LANES(kAbs, hn::Abs(a(x)));
      FRAMEFARM_LANES(kAdd, a(x) + b(x));
      FRAMEFARM_LANES(kSubtract, a(x) - b(x));
      FRAMEFARM_LANES(kMultiply, hn::Mul(a(x), b(x)));
      FRAMEFARM_LANES(kMin, hn::Min(a(x), b(x)));
      FRAMEFARM_LANES(kMax, hn::Max(a(x), b(x)));
      FRAMEFARM_LANES(kLess, hn::IfThenElseZero(a(x) < b(x), one));
      FRAMEFARM_LANES(kAtMost, hn::IfThenZeroElse(b(x) < a(x), one));
      FRAMEFARM_LANES(kEqual, hn::IfThenElseZero(a(x) == b(x), one));
      FRAMEFARM_LANES(kUnequal, hn::IfThenZeroElse(a(x) == b(x), one));
      FRAMEFARM_LANES(kAnd, hn::IfThenElseZero(hn::Min(a(x), b(x)) > zero, one));
      FRAMEFARM_LANES(kOr, hn::IfThenElseZero(hn::Max(a(x), b(x)) > zero, one));
      FRAMEFARM_LANES(kXor, hn::IfThenElseZero(hn::Xor(a(x) > zero, b(x) > zero), one));
      FRAMEFARM_LANES(kBitAnd, hn::And(a(x), b(x)));
      FRAMEFARM_LANES(kBitOr, hn::Or(a(x), b(x)));
      FRAMEFARM_LANES(kBitXor, hn::Xor(a(x), b(x)));
      FRAMEFARM_LANES(kSelect, hn::IfThenElse(a(x) > zero, b(x), c(x)));
    default:
      throw std::invalid_argument("a program in integers has an operator of floats");
  }
#undef FRAMEFARM_LANES
}

void RunNarrow(const RegisterProgram& program, const Work& work, int shift, int peak, const Plane& target) {
  const Plane registers = Plane::Allocate(work.pool, kStrip + kLanes, program.registers, sizeof(int16_t));
  const int16_t* result = registers.Row<int16_t>(program.result);
  for (const Instruction& instruction : program.prologue) Step(instruction, registers, work, 0, 0, kStrip);
  for (int y = 0; y < target.height; ++y) {
    for (int left = 0; left < target.width; left += kStrip) {
      const int count = std::min(kStrip, target.width - left);
      for (const Instruction& instruction : program.body) Step(instruction, registers, work, left, y, count);
      if (target.sample_bytes == 1)
        StoreStrip(result, count, shift, peak, target.Row<uint8_t>(y) + left);
      else
        StoreStrip(result, count, shift, peak, target.Row<uint16_t>(y) + left);
    }
  }
}

}  // namespace
}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(RunNarrow);

void EvaluateNarrow(const RegisterProgram& program, const Work& work, int shift, int peak, const Plane& target) {
  HWY_DYNAMIC_DISPATCH(RunNarrow)(program, work, shift, peak, target);
}

}  // namespace framefarm
#endif
