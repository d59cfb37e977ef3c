#pragma once

#include <array>
#include <vector>

#include "engine/params.h"

namespace framefarm {

// The sources and operators of kernel-params/evaluate.ts.
enum class Opcode {
  kConstant,
  kFrameValue,
  kColumn,
  kRow,
  kSample,
  kNegate,
  kAbs,
  kSqrt,
  kRound,
  kFloor,
  kCeil,
  kTrunc,
  kExp,
  kLog,
  kSin,
  kCos,
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kMin,
  kMax,
  kPow,
  kAtan2,
  kLess,
  kAtMost,
  kEqual,
  kUnequal,
  kAnd,
  kOr,
  kXor,
  kBitAnd,
  kBitOr,
  kBitXor,
  kSelect,
};

struct Instruction {
  Instruction(const Params& params, int registers);

  Opcode opcode;
  int to;
  std::array<int, 3> operands{};
  float value = 0;
  int index = 0;  // Of the frame value, or of the sample's input.
  int plane = 0;
  int dx = 0;
  int dy = 0;
};

// Every register that it names exists.
struct RegisterProgram {
  explicit RegisterProgram(const Params& params);

  int registers;
  int result;
  std::vector<Instruction> prologue;
  std::vector<Instruction> body;
};

}  // namespace framefarm
