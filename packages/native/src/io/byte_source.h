#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

namespace framefarm {

// The bytes of a source file, for one reader at a time. Failures are exceptions.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  virtual int64_t Size() const = 0;
  // Returns fewer bytes than asked for only at the end.
  virtual size_t ReadAt(int64_t offset, std::span<uint8_t> into) = 0;
};

// `path` is the `diskPath` of an input file.
std::unique_ptr<ByteSource> OpenByteSource(const std::string& path);

}  // namespace framefarm
