#pragma once

#include <deque>
#include <exception>

#include "io/io_queue.h"

namespace framefarm {

// Writes a file from start to end, behind the caller's back. A failure is thrown by a later call, by Finish at the
// latest, and by every call after that. Without Finish the file is abandoned, and its end may be missing.
class FileWriter {
 public:
  explicit FileWriter(const std::string& path);
  // Writes at the descriptor's own position, which others may share, and leaves it open.
  explicit FileWriter(int descriptor);
  FileWriter(const FileWriter&) = delete;
  ~FileWriter();

  void Write(std::span<const uint8_t> bytes);
  // Lets the reader of a pipe have all that was written. Files wait for full buffers.
  void FlushStream();
  void Finish();

 private:
  template <typename Step>
  void Guarded(Step step);
  void Send();
  void Settle(size_t leave);

  const IoMode mode_ = CurrentIoMode();
  const std::shared_ptr<File> file_;
  // A pipe may block for as long as its reader likes, so it is written by the caller and holds up no other file.
  const bool stream_;
  std::vector<IoBuffer> filling_;
  size_t filled_ = 0;
  int64_t offset_ = 0;
  std::deque<std::shared_ptr<Transfer>> under_way_;
  std::exception_ptr failure_;
};

}  // namespace framefarm
