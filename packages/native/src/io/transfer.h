#pragma once

#include <sys/uio.h>

#include <condition_variable>
#include <mutex>
#include <optional>
#include <vector>

#include "io/file.h"
#include "io/io_buffer.h"

namespace framefarm {

// One vectored read or write. It owns its buffers and shares its file, so whoever started it may walk away.
class Transfer {
 public:
  static constexpr size_t kMostBytes = 8 * kIoBufferBytes;

  // `bytes` must not reach past the end of the file. With O_DIRECT, `offset` is a multiple of the page size.
  static std::shared_ptr<Transfer> Read(std::shared_ptr<File> file, int64_t offset, size_t bytes);
  static std::shared_ptr<Transfer> Write(std::shared_ptr<File> file, int64_t offset, size_t bytes,
                                         std::vector<IoBuffer> buffers);

  // For the queue, which makes one call and reports its result: a count of bytes, or minus errno.
  bool writes() const { return writes_; }
  bool direct() const { return direct_; }
  int descriptor() const { return file_->descriptor(); }
  int64_t offset() const { return offset_; }
  std::span<const iovec> pieces() const { return pieces_; }
  void Complete(int64_t result);

  // The rest is for the one who started it.
  size_t bytes() const { return bytes_; }
  bool complete();
  void Wait();
  // Waits, makes up for a call that fell short, and throws if it failed. Returns fewer than `bytes` only for a file
  // that has shrunk.
  size_t Finish();
  // The bytes from `start` to the end of their buffer or of the transfer.
  std::span<uint8_t> From(size_t start) const;

 private:
  Transfer(bool writes, std::shared_ptr<File> file, int64_t offset, size_t bytes, std::vector<IoBuffer> buffers);

  const bool writes_;
  const std::shared_ptr<File> file_;
  const bool direct_;
  const int64_t offset_;
  const size_t bytes_;
  const std::vector<IoBuffer> buffers_;
  std::vector<iovec> pieces_;

  std::mutex mutex_;
  std::condition_variable completed_;
  std::optional<int64_t> result_;
};

// The first `bytes` of the buffers.
std::vector<iovec> PiecesOf(std::span<const IoBuffer> buffers, size_t bytes);

}  // namespace framefarm
