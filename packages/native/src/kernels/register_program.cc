#include "kernels/register_program.h"

#include <algorithm>

namespace framefarm {
namespace {

// In the order of Opcode.
constexpr std::string_view kNames[] = {"constant", "frameValue", "column", "row",      "sample",   "negate", "abs",
                                       "sqrt",     "round",      "floor",  "ceil",     "trunc",    "exp",    "log",
                                       "sin",      "cos",        "add",    "subtract", "multiply", "divide", "min",
                                       "max",      "pow",        "atan2",  "less",     "atMost",   "equal",  "unequal",
                                       "and",      "or",         "xor",    "bitAnd",   "bitOr",    "bitXor", "select"};
static_assert(std::size(kNames) == static_cast<size_t>(Opcode::kSelect) + 1);

Opcode OpcodeNamed(const std::string& name) {
  const auto found = std::ranges::find(kNames, name);
  if (found == std::end(kNames)) throw std::invalid_argument("a program has the unknown operator " + name);
  return static_cast<Opcode>(found - std::begin(kNames));
}

int RegisterIn(const Params& number, int registers) {
  if (number.Int() < 0 || number.Int() >= registers) throw std::invalid_argument("a program lacks a register");
  return number.Int();
}

}  // namespace

Instruction::Instruction(const Params& params, int registers)
    : opcode(OpcodeNamed(params["op"].Text())), to(RegisterIn(params["to"], registers)) {
  if (opcode == Opcode::kConstant) {
    value = params["value"].Float();
  } else if (opcode == Opcode::kFrameValue) {
    index = params["index"].Int();
  } else if (opcode == Opcode::kSample) {
    index = params["input"].Int();
    plane = params["plane"].Int();
    dx = params["dx"].Int();
    dy = params["dy"].Int();
  } else if (opcode > Opcode::kSample) {
    size_t count = 0;
    for (const Params& operand : params["operands"].Items()) operands.at(count++) = RegisterIn(operand, registers);
  }
}

RegisterProgram::RegisterProgram(const Params& params)
    : registers(params["registers"].Int()), result(RegisterIn(params["result"], registers)) {
  for (const Params& p : params["prologue"].Items()) prologue.emplace_back(p, registers);
  for (const Params& p : params["body"].Items()) body.emplace_back(p, registers);
}

}  // namespace framefarm
