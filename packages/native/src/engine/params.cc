#include "engine/params.h"

#include <cmath>
#include <limits>

namespace framefarm {

Params::Params(std::string name, Value value) : name_(std::move(name)), value_(std::move(value)) {}

const Params& Params::operator[](std::string_view key) const {
  static const Params kAbsent;
  for (const Field& field : Fields()) {
    if (field.key == key) return field.value;
  }
  return kAbsent;
}

int64_t Params::Long() const {
  const double value = Number();
  if (!(std::abs(value) <= 0x1p53)) throw std::invalid_argument("kernel parameter " + name_ + " is out of range");
  return static_cast<int64_t>(value);
}

int Params::Int() const {
  const int64_t value = Long();
  if (value < std::numeric_limits<int>::min() || value > std::numeric_limits<int>::max()) {
    throw std::invalid_argument("kernel parameter " + name_ + " is out of range");
  }
  return static_cast<int>(value);
}

}  // namespace framefarm
