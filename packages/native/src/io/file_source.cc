#include "io/file_source.h"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "io/read_ahead_store.h"

namespace framefarm {
namespace {

constexpr int64_t kBuffer = kIoBufferBytes;
constexpr int64_t kMostAtOnce = Transfer::kMostBytes;
constexpr int64_t kMostAhead = 4 * kMostAtOnce;
// Demuxers step over the packets of other tracks; that is not a seek.
constexpr int64_t kLongestSkip = 256 << 10;
// A reader that has come this far without waiting tries the page cache again.
constexpr int64_t kColdStretch = 16 << 20;
// With O_DIRECT, reads of a few bytes must not each go to the disk.
constexpr int64_t kLeastDirect = 64 << 10;

}  // namespace

FileSource::FileSource(const std::string& path)
    : file_(std::make_shared<File>(File::Open(path))), size_(file_->Size()) {
  file_->UseDirect(mode_.direct);
}

FileSource::~FileSource() {
  while (!ahead_.empty()) DropFirst();
}

size_t FileSource::ReadAt(int64_t offset, std::span<uint8_t> into) {
  if (offset < 0) throw std::invalid_argument("cannot read before the start of a file");
  if (offset >= size_) return 0;
  into = into.first(std::min<size_t>(into.size(), size_ - offset));
  if (offset < position_ || offset - position_ > kLongestSkip) run_ = cold_until_ = 0;
  position_ = offset;
  for (auto rest = into; !rest.empty();) {
    const size_t count = ReadSome(position_, rest);
    if (count == 0) break;
    position_ += static_cast<int64_t>(count);
    rest = rest.subspan(count);
  }
  run_ += position_ - offset;
  return position_ - offset;
}

size_t FileSource::ReadSome(int64_t offset, std::span<uint8_t> into) {
  std::shared_ptr<Transfer> transfer = Find(offset);
  if (!transfer) {
    if (!file_->direct()) return ReadThroughCache(offset, into);
    const auto page = static_cast<int64_t>(PageBytes());
    const int64_t skip = offset % page;
    const int64_t bytes = std::clamp(skip + std::ssize(into), kLeastDirect, kMostAtOnce);
    transfer = Fetch(offset - skip, (bytes + page - 1) / page * page);
  }
  if (!transfer->complete()) cold_until_ = offset + kColdStretch;
  if (file_->direct() || offset < cold_until_) ReadAhead(offset);
  return CopyFrom(*transfer, offset, into);
}

size_t FileSource::ReadThroughCache(int64_t offset, std::span<uint8_t> into) {
  if (can_ask_cache_) {
    const std::optional<size_t> cached = file_->ReadCached(offset, into);
    if (cached > 0u) return *cached;
    // Where a cold file cannot be told from a warm one, reading ahead is left to the kernel.
    can_ask_cache_ = cached.has_value();
    if (can_ask_cache_) {
      cold_until_ = offset + kColdStretch;
      ReadAhead(offset);
      if (const auto transfer = Find(offset)) return CopyFrom(*transfer, offset, into);
    }
  }
  return file_->ReadAt(offset, into);
}

size_t FileSource::CopyFrom(Transfer& transfer, int64_t offset, std::span<uint8_t> into) {
  size_t held = 0;
  try {
    held = transfer.Finish();
  } catch (...) {
    // So that reading again asks the disk again.
    while (!ahead_.empty()) DropFirst();
    throw;
  }
  const auto start = static_cast<size_t>(offset - transfer.offset());
  const size_t count = std::min(into.size(), held - std::min(held, start));
  for (size_t done = 0; done < count;) {
    const std::span<const uint8_t> piece = transfer.From(start + done);
    const size_t bytes = std::min(piece.size(), count - done);
    std::memcpy(into.data() + done, piece.data(), bytes);
    done += bytes;
  }
  return count;
}

std::shared_ptr<Transfer> FileSource::Find(int64_t offset) {
  while (!ahead_.empty() && (offset < ahead_.front().start || offset >= ahead_.front().end)) DropFirst();
  if (ahead_.empty()) return nullptr;
  if (auto transfer = ahead_.front().transfer.lock()) return transfer;
  // The store is short of room, so ask for less.
  run_ = 0;
  while (!ahead_.empty()) DropFirst();
  return nullptr;
}

void FileSource::ReadAhead(int64_t from) {
  const int64_t window = std::min(run_, kMostAhead);
  const int64_t step = std::clamp(window / 4 / kBuffer * kBuffer, kBuffer, kMostAtOnce);
  for (int64_t start = ahead_.empty() ? from : ahead_.back().end; start < size_ && start + step <= from + window;
       start += step) {
    Fetch(start, step);
  }
}

std::shared_ptr<Transfer> FileSource::Fetch(int64_t start, int64_t bytes) {
  const int64_t end = std::min(start + bytes, size_);
  auto transfer = Transfer::Read(file_, start, end - start);
  mode_.queue().Submit(transfer);
  ahead_.push_back({start, end, transfer});
  ReadAheadStore::OfProcess().Keep(transfer);
  return transfer;
}

void FileSource::DropFirst() {
  ReadAheadStore::OfProcess().Drop(ahead_.front().transfer);
  ahead_.pop_front();
}

}  // namespace framefarm
