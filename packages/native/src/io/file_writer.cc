#include "io/file_writer.h"

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <utility>

namespace framefarm {
namespace {

constexpr size_t kMostUnderWay = 4;

}  // namespace

FileWriter::FileWriter(const std::string& path)
    : file_(std::make_shared<File>(File::Create(path))), stream_(!file_->Seekable()) {
  file_->UseDirect(mode_.direct);
}

FileWriter::FileWriter(int descriptor) : file_(std::make_shared<File>(File::Duplicate(descriptor))), stream_(true) {}

FileWriter::~FileWriter() {
  // A late write would spoil a new file of the same name.
  for (const auto& transfer : under_way_) transfer->Wait();
}

template <typename Step>
void FileWriter::Guarded(Step step) {
  if (failure_) std::rethrow_exception(failure_);
  try {
    step();
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

void FileWriter::Write(std::span<const uint8_t> bytes) {
  Guarded([&] {
    while (!bytes.empty()) {
      const size_t used = filled_ % kIoBufferBytes;
      if (used == 0) filling_.push_back(TakeIoBuffer());
      const size_t count = std::min(bytes.size(), kIoBufferBytes - used);
      std::memcpy(filling_.back().get() + used, bytes.data(), count);
      filled_ += count;
      bytes = bytes.subspan(count);
      if (filled_ == Transfer::kMostBytes) Send();
    }
  });
}

void FileWriter::FlushStream() {
  if (stream_) Guarded([&] { Send(); });
}

void FileWriter::Finish() {
  Guarded([&] {
    if (file_->direct() && filled_ % PageBytes() != 0) {
      // O_DIRECT cannot write a part of a page.
      Settle(0);
      file_->UseDirect(false);
    }
    Send();
    Settle(0);
    file_->Close();
  });
  failure_ = std::make_exception_ptr(std::logic_error("the file is finished"));
}

void FileWriter::Send() {
  const size_t bytes = std::exchange(filled_, 0);
  std::vector<IoBuffer> buffers = std::exchange(filling_, {});
  if (bytes == 0) return;
  if (stream_) return file_->WritePieces(PiecesOf(buffers, bytes));
  // A write into the page cache locks the file, and a second would only spin on that lock.
  Settle(file_->direct() ? kMostUnderWay - 1 : 0);
  auto transfer = Transfer::Write(file_, offset_, bytes, std::move(buffers));
  mode_.queue().Submit(transfer);
  under_way_.push_back(std::move(transfer));
  offset_ += static_cast<int64_t>(bytes);
}

void FileWriter::Settle(size_t leave) {
  while (under_way_.size() > leave || (!under_way_.empty() && under_way_.front()->complete())) {
    under_way_.front()->Finish();
    under_way_.pop_front();
  }
}

}  // namespace framefarm
