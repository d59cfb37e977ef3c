#pragma once

#include <deque>

#include "io/byte_source.h"
#include "io/io_queue.h"

namespace framefarm {

// A file on disk, at the size that it had when it was opened.
//
// What the page cache holds is copied straight to the caller, in one call. A reader that has to wait for the disk reads
// ahead through the queue, as far as it has come since its last seek.
class FileSource : public ByteSource {
 public:
  explicit FileSource(const std::string& path);
  ~FileSource() override;

  int64_t Size() const override { return size_; }
  size_t ReadAt(int64_t offset, std::span<uint8_t> into) override;

 private:
  struct Stretch {
    int64_t start;
    int64_t end;
    std::weak_ptr<Transfer> transfer;
  };

  // Each of these reads at least one byte, unless the file has shrunk.
  size_t ReadSome(int64_t offset, std::span<uint8_t> into);
  size_t ReadThroughCache(int64_t offset, std::span<uint8_t> into);
  size_t CopyFrom(Transfer& transfer, int64_t offset, std::span<uint8_t> into);

  // The transfer that holds `offset`, if there is one. Drops what lies before it, or all.
  std::shared_ptr<Transfer> Find(int64_t offset);
  void ReadAhead(int64_t from);
  std::shared_ptr<Transfer> Fetch(int64_t start, int64_t bytes);
  void DropFirst();

  const IoMode mode_ = CurrentIoMode();
  const std::shared_ptr<File> file_;
  const int64_t size_;
  // In order, without gaps.
  std::deque<Stretch> ahead_;
  int64_t position_ = 0;
  // Bytes read since the last seek.
  int64_t run_ = 0;
  // Up to here, the file is taken not to be in the page cache.
  int64_t cold_until_ = 0;
  bool can_ask_cache_ = true;
};

}  // namespace framefarm
