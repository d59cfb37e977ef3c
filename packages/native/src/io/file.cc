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

File::File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)), direct_(other.direct_) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(direct_, other.direct_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

void File::Close() {
  if (close(std::exchange(descriptor_, -1)) < 0 && errno != EINTR) Fail("cannot write");
}

void File::UseDirect(bool wanted) {
  if (wanted == direct_) return;
  struct stat status {};
  // On a pipe the flag means packets.
  if (fstat(descriptor_, &status) < 0 || !S_ISREG(status.st_mode)) return;
  const int flags = fcntl(descriptor_, F_GETFL);
  if (flags >= 0 && fcntl(descriptor_, F_SETFL, wanted ? flags | O_DIRECT : flags & ~O_DIRECT) == 0) direct_ = wanted;
}

bool File::Seekable() const { return lseek(descriptor_, 0, SEEK_CUR) >= 0; }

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

std::optional<size_t> File::ReadCached(int64_t offset, std::span<uint8_t> into) const {
  const iovec piece{into.data(), into.size()};
  const ssize_t count = preadv2(descriptor_, &piece, 1, offset, RWF_NOWAIT);
  if (count >= 0) return count;
  if (errno == EAGAIN || errno == EINTR) return 0;
  return std::nullopt;
}

void File::WriteAt(int64_t offset, std::span<const uint8_t> bytes) {
  for (size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pwrite(descriptor_, bytes.data() + done, bytes.size() - done, offset + static_cast<off_t>(done));
    if (count == 0) errno = ENOSPC;
    if (count <= 0 && errno != EINTR) Fail("cannot write");
    if (count > 0) done += count;
  }
}

void File::Write(std::span<const uint8_t> bytes) {
  if (!bytes.empty()) WritePieces({{const_cast<uint8_t*>(bytes.data()), bytes.size()}});
}

void File::WritePieces(std::vector<iovec> pieces) {
  for (std::span<iovec> rest = pieces; !rest.empty();) {
    const ssize_t count = writev(descriptor_, rest.data(), static_cast<int>(rest.size()));
    if (count >= 0) {
      auto done = static_cast<size_t>(count);
      for (; !rest.empty() && done >= rest[0].iov_len; rest = rest.subspan(1)) done -= rest[0].iov_len;
      if (!rest.empty()) rest[0] = {static_cast<uint8_t*>(rest[0].iov_base) + done, rest[0].iov_len - done};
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
