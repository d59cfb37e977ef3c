#include "io/file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

namespace framefarm {
namespace {

[[noreturn]] void Fail(const char* doing) { throw std::system_error(errno, std::generic_category(), doing); }

}  // namespace

File::File(int descriptor) : descriptor_(descriptor) {
  if (descriptor < 0) Fail("cannot open the file");
}

File File::Open(const std::string& path) { return File(open(path.c_str(), O_RDONLY | O_CLOEXEC)); }

File File::Create(const std::string& path) {
  return File(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
}

File File::Scratch(const std::string& folder) {
  std::string path = folder + "/framefarm-XXXXXX";
  File file(mkostemp(path.data(), O_CLOEXEC));
  unlink(path.c_str());
  return file;
}

File File::Duplicate(int descriptor) { return File(fcntl(descriptor, F_DUPFD_CLOEXEC, 0)); }

File::File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

int64_t File::Size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) < 0) Fail("cannot read");
  return status.st_size;
}

size_t File::ReadAt(int64_t offset, std::span<uint8_t> into) const {
  size_t done = 0;
  while (done < into.size()) {
    const ssize_t count = pread(descriptor_, into.data() + done, into.size() - done, offset + static_cast<off_t>(done));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) Fail("cannot read");
    if (count > 0) done += count;
  }
  return done;
}

void File::Write(std::span<const uint8_t> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes = bytes.subspan(count);
    } else if (errno == EAGAIN) {
      // Node may have made standard output non-blocking.
      pollfd writable{descriptor_, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      Fail("cannot write");
    }
  }
}

}  // namespace framefarm
