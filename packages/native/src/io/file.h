#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace framefarm {

// An open file. Failures are exceptions that carry the system's words.
class File {
 public:
  static File Open(const std::string& path);
  static File Create(const std::string& path);
  // A file without a name in `folder`, which is gone when it is closed.
  static File Scratch(const std::string& folder);
  static File Duplicate(int descriptor);

  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  int64_t Size() const;
  // Returns fewer bytes than asked for only at the end of the file.
  size_t ReadAt(int64_t offset, std::span<uint8_t> into) const;
  void Write(std::span<const uint8_t> bytes);

 private:
  explicit File(int descriptor);

  int descriptor_;
};

}  // namespace framefarm
