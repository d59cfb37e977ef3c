#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace framefarm {

// A copy of the plain JavaScript value that configures a kernel, so that kernels know nothing of Node-API.
class Params {
 public:
  using Bytes = std::vector<uint8_t>;
  using List = std::vector<Params>;
  struct Field;
  using Record = std::vector<Field>;
  using Value = std::variant<std::monostate, double, std::string, Bytes, List, Record>;

  Params() = default;
  Params(std::string name, Value value);

  // A field that is absent gives a value that is not `present`.
  const Params& operator[](std::string_view key) const;

  bool present() const { return !std::holds_alternative<std::monostate>(value_); }
  double Number() const { return As<double>(); }
  float Float() const { return static_cast<float>(Number()); }
  int64_t Long() const;
  int Int() const;
  bool Bool() const { return Number() != 0; }
  const std::string& Text() const { return As<std::string>(); }
  const List& Items() const { return As<List>(); }
  const Record& Fields() const { return As<Record>(); }

  // The elements of a typed array.
  template <typename T>
  std::vector<T> Array() const {
    const Bytes& bytes = As<Bytes>();
    std::vector<T> items(bytes.size() / sizeof(T));
    if (!items.empty()) std::memcpy(items.data(), bytes.data(), items.size() * sizeof(T));
    return items;
  }

 private:
  template <typename T>
  const T& As() const {
    if (const T* value = std::get_if<T>(&value_)) return *value;
    throw std::invalid_argument("kernel parameter " + name_ + " is missing or has the wrong type");
  }

  std::string name_;
  Value value_;
};

struct Params::Field {
  std::string key;
  Params value;
};

}  // namespace framefarm
