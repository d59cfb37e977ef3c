#pragma once

#include <sys/uio.h>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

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

  // Reports what a network file system may have kept back until now, which the destructor cannot.
  void Close();

  int descriptor() const { return descriptor_; }
  bool direct() const { return direct_; }
  // O_DIRECT stays off for anything but a regular file, and on a file system that lacks it.
  void UseDirect(bool wanted);

  bool Seekable() const;
  int64_t Size() const;
  // Returns fewer bytes than asked for only at the end of the file.
  size_t ReadAt(int64_t offset, std::span<uint8_t> into) const;
  // Reads as much as needs no waiting for the disk. Empty if the file system cannot tell.
  std::optional<size_t> ReadCached(int64_t offset, std::span<uint8_t> into) const;
  void WriteAt(int64_t offset, std::span<const uint8_t> bytes);
  void Write(std::span<const uint8_t> bytes);
  void WritePieces(std::vector<iovec> pieces);

 private:
  explicit File(int descriptor);

  int descriptor_;
  bool direct_ = false;
};

}  // namespace framefarm
