#include "io/transfer.h"

#include <algorithm>
#include <cerrno>
#include <system_error>

namespace framefarm {

std::vector<iovec> PiecesOf(std::span<const IoBuffer> buffers, size_t bytes) {
  std::vector<iovec> pieces;
  for (size_t start = 0; start < bytes; start += kIoBufferBytes) {
    pieces.push_back({buffers[start / kIoBufferBytes].get(), std::min(kIoBufferBytes, bytes - start)});
  }
  return pieces;
}

Transfer::Transfer(bool writes, std::shared_ptr<File> file, int64_t offset, size_t bytes, std::vector<IoBuffer> buffers)
    : writes_(writes),
      file_(std::move(file)),
      direct_(file_->direct()),
      offset_(offset),
      bytes_(bytes),
      buffers_(std::move(buffers)),
      // O_DIRECT reads whole pages, even the last of the file.
      pieces_(PiecesOf(buffers_, direct_ && !writes ? (bytes + PageBytes() - 1) / PageBytes() * PageBytes() : bytes)) {}

std::shared_ptr<Transfer> Transfer::Read(std::shared_ptr<File> file, int64_t offset, size_t bytes) {
  std::vector<IoBuffer> buffers((bytes + kIoBufferBytes - 1) / kIoBufferBytes);
  std::ranges::generate(buffers, TakeIoBuffer);
  return std::shared_ptr<Transfer>(new Transfer(false, std::move(file), offset, bytes, std::move(buffers)));
}

std::shared_ptr<Transfer> Transfer::Write(std::shared_ptr<File> file, int64_t offset, size_t bytes,
                                          std::vector<IoBuffer> buffers) {
  return std::shared_ptr<Transfer>(new Transfer(true, std::move(file), offset, bytes, std::move(buffers)));
}

void Transfer::Complete(int64_t result) {
  {
    const std::lock_guard lock(mutex_);
    result_ = result;
  }
  completed_.notify_one();
}

bool Transfer::complete() {
  const std::lock_guard lock(mutex_);
  return result_.has_value();
}

void Transfer::Wait() {
  std::unique_lock lock(mutex_);
  completed_.wait(lock, [&] { return result_.has_value(); });
}

size_t Transfer::Finish() {
  Wait();
  const int64_t result = *result_;
  // Some file systems accept O_DIRECT and then refuse its calls. A ring cancels calls when it cannot start a thread.
  const bool again = result == -EINTR || result == -EAGAIN || result == -ECANCELED || (result == -EINVAL && direct_);
  if (result < 0 && !again) {
    throw std::system_error(static_cast<int>(-result), std::generic_category(),
                            writes_ ? "cannot write" : "cannot read");
  }
  size_t done = std::clamp<int64_t>(result, 0, static_cast<int64_t>(bytes_));
  if (done < bytes_) file_->UseDirect(false);
  while (done < bytes_) {
    const std::span<uint8_t> rest = From(done);
    const int64_t at = offset_ + static_cast<int64_t>(done);
    if (writes_) file_->WriteAt(at, rest);
    const size_t count = writes_ ? rest.size() : file_->ReadAt(at, rest);
    done += count;
    if (count < rest.size()) break;
  }
  result_ = done;
  return done;
}

std::span<uint8_t> Transfer::From(size_t start) const {
  const size_t skip = start % kIoBufferBytes;
  return {buffers_[start / kIoBufferBytes].get() + skip, std::min(kIoBufferBytes - skip, bytes_ - start)};
}

}  // namespace framefarm
